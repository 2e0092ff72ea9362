import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { analyze } from '../analysis/analysis.js';
import type { Drive } from '../analysis/cohort/cohort.js';
import { sanitize } from '../analysis/cohort/sanitize.js';
import { tellApart } from '../analysis/names.js';
import { InputError } from '../model/errors.js';
import type { FigureName } from '../model/results/columns.js';
import { didYouMean } from '../model/text/suggest.js';
import { openInputs } from '../store/open-inputs.js';
import { describeFileError } from '../system/file-errors.js';
import { writeAtomically } from '../system/write-atomically.js';
import { checkOutputs, formatOf, isReport, writerFor } from './outputs.js';
import { readDrive } from './read-cohort.js';
import { readLimitsFile } from './settings/limits-file.js';
import { readPolicies } from './settings/policy-file.js';
import { writeFioLogs } from './writers/fio-logs.js';
import { textSummary } from './writers/text.js';

export interface ReportOptions {
  /** Results directories, ours or StorScore's, folders of them, and other tools' result files. */
  inputs: readonly string[];
  /** The extension picks the format: .xlsx, .html, .json, .csv, or .xml for JUnit. */
  outputs: readonly string[];
  /** Names the drives Device A, B, ..., and leaves out whatever could identify them. */
  sanitize?: boolean;
  /** 1: two standard deviations from the mean. 2, the default: three median deviations from the median. */
  outlierMethod?: 1 | 2;
  /** The run that relative scores take as 100: its path, test id or display name. */
  baseline?: string;
  limitsFile?: string;
  policyFiles?: readonly string[];
  /** Where to write every test's per-second series, as fio logs. */
  fioLogsDirectory?: string;
}

export interface ReportOutcome {
  /** The outputs, as they were named. */
  files: string[];
  /** Whether any limit was missed, or could not be measured. */
  limitsMissed: boolean;
  /** Plain text for a terminal: the tests or the ranking, limits and warnings. */
  summary: string;
  /** Inputs that were damaged, passed over or without effect. These name real paths, also when sanitized. */
  problems: string[];
  /** When sanitized: the real name and directory behind each `Device A`. */
  key?: Record<string, string>;
}

function findBaseline(drives: readonly Drive[], baseline: string): Drive {
  const real = existsSync(baseline) ? realpathSync(baseline) : undefined;
  const [found, another] = drives.filter(({ path, name, run }) =>
    real ? realpathSync(path) === real : name === baseline || run.testId === baseline,
  );
  if (found && !another) return found;
  const hint = found
    ? ''
    : didYouMean(
        baseline,
        drives.map(({ name }) => name),
      );
  throw new InputError(`The baseline "${baseline}" is not exactly one run. Give a results directory.${hint}`);
}

function makeDirectory(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new InputError(describeFileError('create', path, error));
  }
}

/** Reads the runs, compares them and writes each output. Bad input throws an InputError before anything is written. */
export async function createReport(options: ReportOptions): Promise<ReportOutcome> {
  const { outputs, limitsFile, policyFiles = [], outlierMethod = 2, fioLogsDirectory } = options;
  if (options.inputs.length === 0)
    throw new InputError('There is nothing to report. Name a results directory.');
  if (outlierMethod !== 1 && outlierMethod !== 2)
    throw new InputError(`There is no outlier method ${outlierMethod}. Use 1 or 2.`);
  const limitRules = limitsFile === undefined ? [] : readLimitsFile(limitsFile);
  const policies = readPolicies(policyFiles);
  const inputs = [
    ...options.inputs,
    ...(options.baseline && existsSync(options.baseline) ? [options.baseline] : []),
  ];
  const problems: string[] = [];
  const sources = openInputs(inputs, (note) => problems.push(note)).filter(({ path }) => !isReport(path));
  checkOutputs(outputs, [...inputs, ...sources.map(({ path }) => path), ...policyFiles, limitsFile ?? '']);

  const wanted = {
    margins: Object.keys(policies.relativePolicy.metrics) as FigureName[],
    curves: outputs.some((output) => formatOf(output) === '.html'),
  };
  const drives = sources.map((source) => readDrive(source, wanted));
  const damage = drives.flatMap(({ warnings }) => warnings.filter(({ kind }) => kind === 'damaged-file'));
  problems.push(...damage.flatMap(({ detail }) => detail ?? []));
  if (drives.every(({ tests, unreadableTests }) => tests.size === 0 && unreadableTests > 0))
    throw new InputError(`No result could be read. ${problems.slice(0, 3).join(' ')}`.trim());
  tellApart(drives);
  const baseline = options.baseline === undefined ? undefined : findBaseline(drives, options.baseline);
  const key = options.sanitize ? sanitize(drives) : undefined;
  const analysis = analyze(drives, {
    ...policies,
    outlierMethod,
    limitRules,
    baseline,
    sanitized: key !== undefined,
  });
  problems.push(...analysis.scores.flatMap((score) => score.policy.slips?.(score, analysis.tests) ?? []));

  for (const output of outputs) makeDirectory(dirname(output));
  for (const output of outputs) await writeAtomically(output, await (await writerFor(output))(analysis));
  if (fioLogsDirectory !== undefined) {
    makeDirectory(fioLogsDirectory);
    for (const [index, drive] of drives.entries()) {
      const written = await writeFioLogs(fioLogsDirectory, sources[index]!, drive, index + 1);
      if (written === 0) problems.push(`${drive.path} has no per-second series, so it gives no fio logs.`);
    }
  }
  return {
    files: [...outputs],
    limitsMissed: analysis.limitsMissed,
    summary: textSummary(analysis),
    problems,
    key,
  };
}
