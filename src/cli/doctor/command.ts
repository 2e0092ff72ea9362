import type { CommandModule } from 'yargs';

export const command: CommandModule = {
  command: 'doctor',
  describe: 'Check I/O backends, privileges and optional tools',
  builder: (parser) =>
    parser
      .option('json', { type: 'boolean', describe: 'Print the findings as JSON' })
      .example('sudo $0 doctor', 'See what a run on a whole drive would lack'),
  handler: async (argv) => (await import('./handler.js')).doctorCommand(argv.json === true),
};
