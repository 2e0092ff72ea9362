import type { Argv, CommandModule } from 'yargs';

const withTraces = (parser: Argv): Argv<{ traces: string[] }> =>
  parser.positional('traces', {
    type: 'string',
    array: true,
    demandOption: true,
    describe: "blktrace's files, their stem or directory; blkparse text; or fio iologs",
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
        async ({ traces, json }) => (await import('./handler.js')).showTraceInfo(traces, json),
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
        async ({ traces, output, iologVersion }) =>
          (await import('./handler.js')).writeIolog(traces, output, iologVersion),
      )
      .demandCommand(
        1,
        'Say what to do: "drivescore trace info TRACE" or "drivescore trace convert TRACE -o FILE".',
      )
      .example('$0 trace info db.iolog', 'See what a trace holds before replaying it'),
  handler: () => undefined,
};
