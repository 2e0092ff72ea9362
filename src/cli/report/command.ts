import type { CommandModule } from 'yargs';
import type { ReportArguments } from './handler.js';

export const command: CommandModule = {
  command: 'report <inputs..>',
  describe: 'Turn runs into a workbook, a web page or data, with scores and limits',
  builder: (yargs) =>
    yargs
      .positional('inputs', {
        type: 'string',
        describe: "Results directories, ours or StorScore's, or DiskSpd, fio and SQLIO output",
      })
      .options({
        output: {
          alias: 'o',
          type: 'string',
          requiresArg: true,
          describe:
            'A file to write: .xlsx, .html, .json, .csv, .xml for JUnit, or .jsonl for OCP. May repeat',
        },
        limits: {
          type: 'string',
          requiresArg: true,
          describe: 'A file of limits; any outcome but pass gives exit status 3',
        },
        'data-sheet': {
          type: 'string',
          requiresArg: true,
          describe: "A file of a vendor's claims, for the runs of its model. May repeat",
        },
        policy: {
          type: 'string',
          requiresArg: true,
          describe: 'A file of your own score weights. May repeat',
        },
        baseline: { type: 'string', requiresArg: true, describe: 'The run that relative scores take as 100' },
        sanitize: { type: 'boolean', describe: 'Hide what identifies the drives, and print the key' },
        'outlier-method': {
          type: 'string',
          requiresArg: true,
          choices: ['1', '2', '3'],
          defaultDescription: '3',
          describe: "1 and 2: StorScore's, by the mean and by the median. 3: seldom marks a sound drive",
        },
        outlier_method: { type: 'string', requiresArg: true, choices: ['1', '2'], hidden: true },
        'fio-logs': {
          type: 'string',
          requiresArg: true,
          describe: "A directory for each test's series as fio logs",
        },
      })
      .example('$0 report results/* -o report.xlsx -o report.html', 'Compare every run')
      .example('$0 report results/new --limits limits.yaml -o junit.xml', 'Judge one drive')
      .example('$0 report results/* cohort', "StorScore's spelling: writes cohort.xlsx"),
  handler: async (argv) => (await import('./handler.js')).report(argv as unknown as ReportArguments),
};
