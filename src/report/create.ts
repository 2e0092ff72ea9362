import { existsSync, realpathSync } from 'node:fs';
import { analyze } from '../analysis/analysis.js';
import type { Drive } from '../analysis/cohort/cohort.js';
import { sanitize } from '../analysis/cohort/sanitize.js';
import { tellApart } from '../analysis/names.js';
import { type JudgedRun, runOutcomes } from '../analysis/outcome/judge.js';
import { OUTLIER_METHODS, type OutlierMethod } from '../analysis/scores/outliers.js';
import { InputError } from '../model/errors.js';
import type { FigureName } from '../model/results/columns.js';
import { didYouMean } from '../model/text/suggest.js';
import { checkOutputs, formatOf, makeDirectory, writeOutputs } from './outputs.js';
import { readInputs } from './read-inputs.js';
import { type CriteriaFiles, readCriteria } from './settings/criteria.js';
import { readPolicies } from './settings/policy-file.js';
import { reportDocument } from './summary/report-document.js';
import { writeFioLogs } from './writers/fio-logs.js';
import { textSummary } from './writers/text.js';

export interface ReportOptions extends CriteriaFiles {
  /** Results directories, ours or StorScore's, folders of them, and other tools' result files. */
  inputs: readonly string[];
  /** The extension picks the format: .xlsx, .html, .json, .csv, or .xml for JUnit. */
  outputs: readonly string[];
  /** Names the drives Device A, B, ..., and leaves out whatever could identify them. */
  sanitize?: boolean;
  /** 1 and 2 are StorScore's. 3, the default, seldom marks a sound drive. */
  outlierMethod?: OutlierMethod;
  /** The run that relative scores take as 100: its path, test id or display name. */
  baseline?: string;
  policyFiles?: readonly string[];
  /** Where to write every test's per-second series, as fio logs. */
  fioLogsDirectory?: string;
}

export interface ReportOutcome {
  /** The outputs, as they were named. */
  files: string[];
  /** Whether any limit was missed, or could not be measured. */
  limitsMissed: boolean;
  outcomes: JudgedRun[];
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

/** Reads the runs, compares them and writes each output. Bad input throws an InputError before anything is written. */
export async function createReport(options: ReportOptions): Promise<ReportOutcome> {
  const { outputs, limitsFile, policyFiles = [], outlierMethod = 3, fioLogsDirectory } = options;
  if (!OUTLIER_METHODS.includes(outlierMethod))
    throw new InputError(`There is no outlier method ${outlierMethod}. Use 1, 2 or 3.`);
  const criteria = readCriteria(options);
  const policies = readPolicies(policyFiles);
  const inputs = [
    ...options.inputs,
    ...(options.baseline && existsSync(options.baseline) ? [options.baseline] : []),
  ];
  checkOutputs(outputs, [...policyFiles, limitsFile ?? '']);
  const wanted = {
    margins: Object.keys(policies.relativePolicy.metrics) as FigureName[],
    curves: outputs.some((output) => formatOf(output) === '.html'),
  };
  const { sources, drives, problems } = readInputs(inputs, wanted, outputs);
  tellApart(drives);
  const baseline = options.baseline === undefined ? undefined : findBaseline(drives, options.baseline);
  const key = options.sanitize ? sanitize(drives) : undefined;
  const analysis = analyze(drives, {
    ...policies,
    outlierMethod,
    ...criteria,
    baseline,
    sanitized: key !== undefined,
  });
  problems.push(...analysis.scores.flatMap((score) => score.policy.slips?.(score, analysis.tests) ?? []));

  const document = reportDocument(analysis);
  await writeOutputs(outputs, document);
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
    outcomes: runOutcomes(analysis),
    summary: textSummary(document),
    problems,
    key,
  };
}
