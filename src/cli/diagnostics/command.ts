import type { CommandModule } from 'yargs';
import type { DiagnosticsArguments } from './handler.js';

export const command: CommandModule<object, DiagnosticsArguments> = {
  command: 'diagnostics [inputs..]',
  describe: 'Gather what a bug report needs, without serials or host names',
  builder: (parser) =>
    parser
      .positional('inputs', {
        type: 'string',
        array: true,
        default: [],
        defaultDescription: 'only this machine',
        describe: 'Runs, folders of runs, or a disk on which no run would start',
      })
      .option('output', {
        alias: 'o',
        type: 'string',
        requiresArg: true,
        default: 'drivescore-diagnostics.zip',
        describe: 'The zip file to write',
      })
      .example('sudo $0 diagnostics results/first', 'A run, and what its drive says of itself now')
      .example('sudo $0 diagnostics /dev/nvme1n1', 'A disk that was refused; it is only read'),
  handler: async (options) => (await import('./handler.js')).writeDiagnostics(options),
};
