import type { CommandModule } from 'yargs';

export const command: CommandModule = {
  command: 'doctor',
  describe: 'Check I/O backends, privileges and optional tools',
  builder: (parser) =>
    parser
      .option('json', { type: 'boolean', describe: 'Print the findings as JSON' })
      .option('ceiling', {
        type: 'boolean',
        describe: 'Measure the most IOPS that one thread can issue here',
      })
      .example('sudo $0 doctor', 'See what a run on a whole drive would lack'),
  handler: async (argv) =>
    (await import('./handler.js')).doctorCommand({
      json: argv.json === true,
      ceiling: argv.ceiling === true,
    }),
};
