import { describeWarning, type Warning, type WarningKind } from '../../model/results/warnings.js';
import { counted, listOf } from '../names.js';
import type { Score } from '../scores/policy.js';
import { type CohortTest, completed, type Drive, groupBy, type Measurement } from './cohort.js';
import { differencesBetween } from './like-with-like.js';
import { warnOfUnlikePairs } from './unlike-pairs.js';

/** One line of the summary's warnings. */
export interface Concern {
  kind: WarningKind;
  message: string;
  drives: string[];
  tests: string[];
  /** How many of those drives' results in those tests it concerns. */
  results: number;
}

/** The gravest first. Other kinds follow. */
const ORDER: WarningKind[] = [
  'simulated',
  'test-failed',
  'earlier-failure',
  'step-failed',
  'health-changed',
  'damaged-file',
  'run-incomplete',
  'not-steady',
  'mixed-workloads',
  'rate-not-reached',
  'loads-differed',
  'mixed-purge',
  'mixed-generators',
  'not-run-by-all',
  'throttled',
];
/** Each of these has a line of its own, however many there are. */
const ITEMIZED: WarningKind[] = [
  'test-failed',
  'earlier-failure',
  'step-failed',
  'mixed-workloads',
  'damaged-file',
  'run-incomplete',
];
const MOST_WORDINGS = 2;
/** What stands for the details of a kind that has more wordings than that. */
const SUMMED_UP: Partial<Record<WarningKind, string>> = {
  'few-samples': 'the report shows those in grey',
  'waf-unavailable': 'the Notes column of Raw Data says why',
  'rate-not-reached': 'Raw Data gives the requested rates',
  'waf-coarse': 'Raw Data gives its ends',
};

/** What differs between labs and drives often enough to have a warning of its own. */
const COMPARED: [WarningKind, (test: Measurement) => unknown][] = [
  ['mixed-generators', ({ facts }) => facts['IO Generator']],
  ['mixed-purge', ({ facts }) => facts['Purge Method'] ?? 'none recorded'],
];

/** Adds, beside each test, the doubts that arise only from comparing drives. */
export function warnAcrossDrives(
  drives: readonly Drive[],
  tests: readonly CohortTest[],
  scores: readonly Score[],
): void {
  const scoredKeys = scores.map(({ terms }) => new Set(terms.map(({ test }) => test.key)));
  warnOfUnlikePairs(drives, tests);
  for (const test of tests) {
    const measured = drives
      .filter((drive) => completed(drive, test))
      .map((drive) => drive.tests.get(test.key)!);
    const detail = differencesBetween(measured).join('; ');
    const warnings: Warning[] = detail ? [{ kind: 'mixed-workloads', detail }] : [];
    for (const [kind, valueOf] of COMPARED) {
      const values = [...new Set(measured.map(valueOf))].filter((value) => value !== undefined);
      if (values.length > 1) warnings.push({ kind, detail: listOf(values.map(String).sort(), 5) });
    }
    if (measured.length < drives.length) {
      const counting = scores
        .filter((_, index) => scoredKeys[index]!.has(test.key))
        .map(({ policy }) => policy.name);
      const ran = `${measured.length} of ${counted(drives.length, 'drive')} completed it`;
      if (counting.length === 0) warnings.push({ kind: 'not-run-by-all', detail: ran });
      else {
        const detail = `only some drives ran this test (${ran}); it counts in these scores only: ${counting.join(', ')}`;
        warnings.push({ kind: 'note', detail });
      }
    }
    for (const measurement of measured) measurement.warnings.push(...warnings);
  }
}

/** Every warning of the cohort, in as few lines as keep the causes. */
export function gatherConcerns(drives: readonly Drive[]): Concern[] {
  const all = drives.flatMap((drive) => [
    ...drive.warnings.map((warning) => ({ warning, drive: drive.name, test: undefined })),
    ...[...drive.tests.values()].flatMap(({ warnings, description }) =>
      warnings.map((warning) => ({ warning, drive: drive.name, test: description })),
    ),
  ]);
  const place = (kind: WarningKind): number => (ORDER.includes(kind) ? ORDER.indexOf(kind) : ORDER.length);
  return [...groupBy(all, ({ warning }) => warning.kind)]
    .sort(([a], [b]) => place(a) - place(b))
    .flatMap(([kind, found]) => {
      const byWording = groupBy(found, ({ warning }) => describeWarning(warning));
      const itemized = byWording.size <= MOST_WORDINGS || ITEMIZED.includes(kind) || kind === 'note';
      return [
        ...(itemized ? byWording : [[describeWarning({ kind, detail: SUMMED_UP[kind] }), found] as const]),
      ].map(([message, own]) => ({
        kind,
        message,
        drives: [...new Set(own.map(({ drive }) => drive))],
        tests: [...new Set(own.flatMap(({ test }) => test ?? []))],
        results: new Set(own.flatMap(({ drive, test }) => (test === undefined ? [] : `${drive}\0${test}`)))
          .size,
      }));
    });
}
