import type { Answer } from '../../model/results/answer.js';
import type { FigureName, Figures } from '../../model/results/columns.js';
import type { Limits, RunRecord, TestResult } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import type { Drawn } from '../answers/drawn.js';
import type { TailReaches } from '../changes/tail-reach.js';
import type { Curves } from '../figures/curves.js';
import type { Margins } from '../figures/noise.js';
import type { Setback } from './setbacks.js';
import type { Shape, Signatures } from './workload-shape.js';

/** One row of Raw Data: a whole test, or one of its streams. */
export interface Measured {
  shape: Shape;
  figures: Figures;
  /** Shown in Raw Data, but never scored, compared or held to a limit. */
  unjudged?: Figures;
  margins: Margins;
  tails?: TailReaches;
}

/** One test on one drive, reduced to what a report shows. */
export interface Measurement extends Measured {
  /** The same on every drive that ran this test. It is never shown. */
  key: string;
  description: string;
  status: TestResult['status'];
  /** The columns that are neither shape nor figure. */
  facts: Partial<Record<string, number | string>>;
  signatures: Signatures;
  /** A `Method`, as JSON. */
  method: string;
  /** The drive's, by which a recipe may have sized the test. */
  capacityBytes?: number;
  /** Empty unless the test has several. */
  streams: (Measured & { name: string })[];
  warnings: Warning[];
  limits?: Limits;
  curves?: Curves;
  answer?: Answer;
  drawn?: Drawn;
}

export interface Drive {
  name: string;
  path: string;
  run: RunRecord;
  simulated: boolean;
  /** By key, in the order that they ran. */
  tests: Map<string, Measurement>;
  /** The tests that have no row because their recipe said so. */
  discarded: Map<string, Measurement>;
  /** The tests that were planned and have no file. */
  missing: (Pick<Measurement, 'key' | 'description' | 'limits'> & { discarded?: boolean })[];
  setbacks: Setback[];
  /** Those that concern the whole run. */
  warnings: Warning[];
  unreadableTests: number;
}

/** A test as the cohort knows it, described by the first drive that completed it. */
export type CohortTest = Pick<Measurement, 'key' | 'description' | 'shape' | 'signatures'>;

export function cohortTests(drives: readonly Drive[]): CohortTest[] {
  const tests = new Map<string, Measurement>();
  for (const drive of drives) {
    for (const [key, test] of drive.tests) if (tests.get(key)?.status !== 'complete') tests.set(key, test);
  }
  return [...tests.values()];
}

export function completed(drive: Drive, { key }: CohortTest): boolean {
  return drive.tests.get(key)?.status === 'complete';
}

export function figureOf(drive: Drive, { key }: CohortTest, metric: FigureName): number | undefined {
  return drive.tests.get(key)?.figures[metric];
}

/** Half of a figure's range or of its 95% interval, as a share of it. */
export function marginOf(
  row: Measured & Partial<Pick<Measurement, 'facts'>>,
  metric: FigureName,
): number | undefined {
  const high = row.facts?.[`${metric} High`];
  return typeof high === 'number' ? high / row.figures[metric]! - 1 : row.margins[metric];
}

export function failedTests(drive: Drive): Measurement[] {
  return [...drive.tests.values()].filter((test) => test.status === 'failed');
}

/** Whether the drive itself went wrong, in any test or attempt, or its health got worse. */
export function hasFaulted({ setbacks }: Drive): boolean {
  return setbacks.some(({ kind }) => kind !== 'mishap');
}

export function unsteadyTests(drive: Drive): Measurement[] {
  return [...drive.tests.values()].filter(({ warnings }) =>
    warnings.some(({ kind }) => kind === 'not-steady'),
  );
}

/** Whether the run meant to hold more tests than could be read from it. */
export function isCutShort({ run, tests, missing, unreadableTests }: Drive): boolean {
  return (
    unreadableTests + missing.length > 0 ||
    (run.status !== 'complete' && tests.size < (run.plannedTests ?? Infinity))
  );
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
