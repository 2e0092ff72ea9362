import type { CommandModule } from 'yargs';

export const command: CommandModule = {
  command: 'recipes',
  describe: 'List the shipped recipes, with their purpose and length',
  builder: (parser) =>
    parser
      .option('json', { type: 'boolean', describe: 'Print the list as JSON' })
      .example('$0 recipes', 'Then see one in full with "drivescore plan NAME --target T"'),
  handler: async (argv) => (await import('./handler.js')).recipesCommand(argv.json === true),
};
