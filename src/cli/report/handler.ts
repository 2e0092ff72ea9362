import { OUTLIER_METHODS } from '../../analysis/scores/outliers.js';
import { EXIT_LIMIT_MISSED, InputError } from '../../model/errors.js';
import { printable } from '../../model/text/printable.js';
import { checkInputs, expandStars, splitOutput } from '../../report/arguments.js';
import { createReport } from '../../report/create.js';

/** yargs makes a list of a flag that is given twice. */
export type Flag = string | string[] | undefined;

export interface ReportArguments {
  inputs: string[];
  output: Flag;
  limits: Flag;
  dataSheet: Flag;
  policy: Flag;
  baseline: Flag;
  sanitize?: boolean;
  outlierMethod: Flag;
  outlier_method: Flag;
  fioLogs: Flag;
}

export const all = (...flags: Flag[]): string[] => flags.flatMap((flag) => flag ?? []);

export const textOf = (lines: string[]): string => lines.map((line) => `${printable(line)}\n`).join('');

export function single(name: string, ...flags: Flag[]): string | undefined {
  const [value, another] = new Set(all(...flags));
  if (another !== undefined) throw new InputError(`--${name} is given more than once. Keep one.`);
  return value;
}

export async function report(argv: ReportArguments): Promise<void> {
  const [named, fioLogsDirectory] = [all(argv.output), single('fio-logs', argv.fioLogs)];
  const paths = argv.inputs.flatMap(expandStars);
  const places = named.length > 0 ? { inputs: paths, outputs: named } : splitOutput(paths);
  checkInputs(places.inputs);
  const { files, limitsMissed, summary, problems, key } = await createReport({
    ...places,
    sanitize: argv.sanitize,
    outlierMethod: OUTLIER_METHODS.find(
      (method) => String(method) === single('outlier-method', argv.outlierMethod, argv.outlier_method),
    ),
    baseline: single('baseline', argv.baseline),
    limitsFile: single('limits', argv.limits),
    dataSheetFile: all(argv.dataSheet),
    policyFiles: all(argv.policy),
    fioLogsDirectory,
  });
  const keyLines = Object.entries(key ?? {}).map(([shown, real]) => `  ${shown} is ${real}`);
  const written = all(files, fioLogsDirectory).map((path) => `Wrote ${path}`);
  const ending = [key ? ['Key, which is in none of the files:', ...keyLines] : [], written];
  process.stderr.write(textOf(problems));
  process.stdout.write([summary, ...ending.map(textOf)].filter(Boolean).join('\n'));
  if (written.length === 0)
    process.stderr.write('No file was written. Name one with -o, like -o report.xlsx.\n');
  if (limitsMissed) process.exitCode = EXIT_LIMIT_MISSED;
}
