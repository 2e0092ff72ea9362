import type { Drive } from '../analysis/cohort/cohort.js';
import type { Wanted } from '../analysis/figures/measurement.js';
import { InputError } from '../model/errors.js';
import { openInputs } from '../store/open-inputs.js';
import type { RunSource } from '../store/run-source.js';
import { checkOutputs, isReport } from './outputs.js';
import { readDrive } from './read-drive.js';

export interface Inputs {
  sources: RunSource[];
  drives: Drive[];
  /** What was damaged or passed over. */
  problems: string[];
}

/** Reads the runs at these paths, having made sure that none of `outputs` would replace one. */
export function readInputs(
  paths: readonly string[],
  wanted: Wanted,
  outputs: readonly string[] = [],
): Inputs {
  if (paths.length === 0) throw new InputError('There is nothing to report. Name a results directory.');
  const problems: string[] = [];
  const sources = openInputs(paths, (note) => problems.push(note)).filter(({ path }) => !isReport(path));
  checkOutputs(outputs, [...paths, ...sources.map(({ path }) => path)]);
  const drives = sources.map((source) => readDrive(source, wanted));
  const damage = drives.flatMap(({ warnings }) => warnings.filter(({ kind }) => kind === 'damaged-file'));
  problems.push(...damage.flatMap(({ detail }) => detail ?? []));
  if (drives.every(({ tests, unreadableTests }) => tests.size === 0 && unreadableTests > 0))
    throw new InputError(`No result could be read. ${problems.slice(0, 3).join(' ')}`.trim());
  return { sources, drives, problems };
}
