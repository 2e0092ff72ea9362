import type { Argv, CommandModule } from 'yargs';

const withTraces = (parser: Argv): Argv<{ traces: string[]; columns: string | undefined }> =>
  parser
    .positional('traces', {
      type: 'string',
      array: true,
      demandOption: true,
      describe: "blktrace's files, their stem or directory; blkparse text; fio iologs; or CSV",
    })
    .option('columns', {
      type: 'string',
      requiresArg: true,
      // Repeated, it names a column at a time.
      coerce: (value: string | string[]) => [value].flat().join(','),
      describe:
        "A CSV trace's columns, by number or heading: time=1:us,operation=2,offset=3:sectors,length=4",
    });

export const command: CommandModule = {
  command: 'trace',
  describe: 'Describe an I/O trace, or convert it to a fio iolog',
  builder: (parser) =>
    parser
      .command(
        'info <traces..>',
        'Show its devices, I/Os, sizes and length',
        (info) =>
          withTraces(info)
            .option('json', { type: 'boolean', default: false, describe: 'Print JSON' })
            .example('$0 trace info nvme0n1', 'Read nvme0n1.blktrace.0, .1 and so on'),
        async ({ traces, json, columns }) =>
          (await import('./handler.js')).showTraceInfo(traces, json, columns),
      )
      .command(
        'convert <traces..>',
        'Write it as one fio iolog',
        (convert) =>
          withTraces(convert)
            .option('output', {
              alias: 'o',
              type: 'string',
              demandOption: true,
              requiresArg: true,
              describe: 'The iolog to write',
            })
            .option('iolog-version', {
              choices: [2, 3] as const,
              default: 3 as const,
              describe: 'Use 2 for fio before 3.31',
            })
            .example('$0 trace convert nvme0n1 -o db.iolog', "Merge a blktrace's files into an iolog"),
        async ({ traces, output, iologVersion, columns }) =>
          (await import('./handler.js')).writeIolog(traces, output, iologVersion, columns),
      )
      .demandCommand(
        1,
        'Say what to do: "drivescore trace info TRACE" or "drivescore trace convert TRACE -o FILE".',
      )
      .example('$0 trace info db.iolog', 'See what a trace holds before replaying it'),
  handler: () => undefined,
};
