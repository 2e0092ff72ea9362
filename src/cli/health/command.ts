import type { CommandModule } from 'yargs';
import type { HealthArguments } from './handler.js';

export const command: CommandModule<object, HealthArguments> = {
  command: 'health <files..>',
  describe: 'Show the write counters that are found in saved smartctl or nvme-cli output',
  builder: (parser) =>
    parser
      .positional('files', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: "smartctl's text or JSON, or nvme-cli's JSON",
      })
      .option('device-table', {
        type: 'string',
        requiresArg: true,
        describe: "A YAML or JSON file of drives' SMART attributes and ratings",
      })
      .option('json', {
        type: 'boolean',
        default: false,
        describe: 'Print an array, with an entry for each file',
      })
      .example('$0 health smart.txt', 'See whether this drive will give a write amplification')
      .example('$0 health smart.txt --device-table drives.yaml', 'Try a device table before a run'),
  handler: async (options) => (await import('./handler.js')).showHealth(options),
};
