import type { CommandModule } from 'yargs';
import type { CompareArguments } from './handler.js';

export const command: CommandModule = {
  command: 'compare <before> <after>',
  describe: 'List what got worse and better; exit status 3 if anything is worse or missing',
  builder: (yargs) =>
    yargs
      .positional('before', {
        type: 'string',
        describe: 'A run or a folder of runs, of any tool that report reads',
      })
      .positional('after', { type: 'string', describe: 'The same, after the change' })
      .options({
        tolerance: {
          type: 'string',
          requiresArg: true,
          defaultDescription: '5%',
          describe: 'A smaller change counts as none',
        },
        output: {
          alias: 'o',
          type: 'string',
          requiresArg: true,
          describe: "A file to write, in any of report's formats. May repeat",
        },
      })
      .example('$0 compare results/old results/new -o changes.xlsx', 'Did the firmware regress?'),
  handler: async (argv) => (await import('./handler.js')).compareRuns(argv as unknown as CompareArguments),
};
