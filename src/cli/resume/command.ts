import type { CommandModule } from 'yargs';
import { CONTROL_FLAGS } from '../run/flags.js';

export const command: CommandModule = {
  command: 'resume <directory>',
  describe: 'Continue a run after a crash, a kill or a reboot',
  builder: (parser) =>
    parser
      .positional('directory', {
        type: 'string',
        describe: "The run's directory, which holds its run.json, or a whole rack's",
      })
      .options(CONTROL_FLAGS)
      .example('$0 resume results/vendor-a', 'Finds the same drive, under any name'),
  handler: async (argv) => (await import('./handler.js')).resumeCommand(argv),
};
