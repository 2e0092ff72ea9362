import type { CommandModule } from 'yargs';
import { withRunFlags } from './flags.js';

export const command: CommandModule = {
  command: 'run [recipe]',
  describe: 'Run a recipe on a target, and report it',
  builder: (parser) =>
    withRunFlags(parser)
      .example('$0 run --target /mnt/ssd', 'The quick recipe, on a scratch file')
      .example('$0 run four-corners --target /dev/nvme1n1', 'Erase a drive and qualify it')
      .example('$0 run streams --target sim:placement', 'Try a recipe on a simulated SSD'),
  handler: async (argv) => (await import('./handler.js')).runCommand(argv),
};
