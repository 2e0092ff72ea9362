import type { CommandModule } from 'yargs';
import { withRunFlags } from '../run/flags.js';

export const command: CommandModule = {
  command: 'plan [recipe]',
  describe: 'Say what a run would do, write and take; touch nothing',
  builder: (parser) =>
    withRunFlags(parser)
      .option('json', { type: 'boolean', describe: 'Print the plan as JSON' })
      .example('$0 plan four-corners --target /dev/nvme1n1', 'Check a run before starting it')
      .example('$0 plan my.ts --target sim: --json', 'Check a recipe, with no drive at hand'),
  handler: async (argv) => (await import('./handler.js')).planCommand(argv),
};
