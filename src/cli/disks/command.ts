import type { CommandModule } from 'yargs';

export const command: CommandModule<object, { disks?: string; json: boolean }> = {
  command: 'disks',
  describe: 'List the disks, and whether each may be tested or why not',
  builder: (parser) =>
    parser
      .option('disks', {
        type: 'string',
        requiresArg: true,
        describe:
          'Only those that pass a filter: None, BiggestSize, SmallestSize, SizeGreaterThan:SIZE, SizeLessThan:SIZE, SizeEqualTo:SIZE, OSDisk[:false] or DiskPath:PATH,PATH, joined by & and applied left to right',
      })
      .option('json', {
        type: 'boolean',
        default: false,
        describe: 'Print an array, with an entry for each disk',
      })
      .example('$0 disks', 'See what is attached')
      .example('$0 disks --disks "OSDisk:false&BiggestSize"', 'Try a filter before giving it to run'),
  handler: async ({ disks, json }) => (await import('./handler.js')).showDisks(disks, json),
};
