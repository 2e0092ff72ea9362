import type { FigureName } from '../../model/results/columns.js';
import type { Limits } from '../../model/results/results.js';
import { describeWarning, type Warning } from '../../model/results/warnings.js';
import { didYouMean } from '../../model/text/suggest.js';
import { type CohortTest, type Drive, isCutShort, type Measurement } from '../cohort/cohort.js';
import { matchesDescription } from '../cohort/test-pattern.js';
import { thinPercentiles } from '../figures/metrics.js';

/** From a limits file: bounds on the tests whose description matches. */
export interface LimitRule {
  pattern: string;
  limits: Limits;
}

export interface LimitCheck {
  drive: Drive;
  description: string;
  /** Absent from the check that stands for the tests that a run never reached. */
  bound?: { column: FigureName; side: 'min' | 'max'; limit: number };
  /** The line of a data sheet that the bound comes from. */
  claim?: { name: string; unit: string; claimed: number; unitsPerFigure: number };
  value?: number;
  /** How far inside the limit, in percent of it. Below zero is outside. */
  marginPercent?: number;
  result: 'pass' | 'fail' | 'not measured';
  note?: string;
}

function whyUnmeasured(test: Measurement | undefined, column: FigureName): string {
  if (!test) return 'The drive has no result for this test.';
  const kinds: Warning['kind'][] = ['test-failed', 'test-skipped'];
  if (/Amplification|NAND|DWPD/.test(column)) kinds.push('waf-unavailable');
  const warning = test.warnings.find(({ kind }) => kinds.includes(kind));
  return warning ? describeWarning(warning) : 'The test did not measure this.';
}

function doubtsAbout(test: Measurement, column: FigureName, distance: number): string | undefined {
  const doubts = [
    distance < (test.margins[column] ?? 0) * test.figures[column]! && 'The limit is within the noise.',
    thinPercentiles(test.figures).includes(column) && 'Too few I/Os for this percentile.',
    test.warnings.some(({ kind }) => kind === 'not-steady') && describeWarning({ kind: 'not-steady' }),
  ];
  return doubts.filter(Boolean).join(' ') || undefined;
}

function check(
  drive: Drive,
  description: string,
  test: Measurement | undefined,
  limits: Limits,
): LimitCheck[] {
  return (Object.keys(limits) as FigureName[]).flatMap((column) =>
    (['min', 'max'] as const).flatMap((side): LimitCheck[] => {
      const limit = limits[column]?.[side];
      if (limit === undefined) return [];
      const subject = { drive, description, bound: { column, side, limit } };
      const value = test?.figures[column];
      if (!test || value === undefined)
        return [{ ...subject, result: 'not measured', note: whyUnmeasured(test, column) }];
      const room = side === 'min' ? value - limit : limit - value;
      const marginPercent = limit === 0 ? undefined : (100 * room) / Math.abs(limit);
      const note = doubtsAbout(test, column, Math.abs(room));
      return [{ ...subject, value, marginPercent, result: room >= 0 ? 'pass' : 'fail', note }];
    }),
  );
}

/** Judges every drive by its recipe's limits and by the rules. What was not measured does not pass. */
export function checkLimits(
  drives: readonly Drive[],
  tests: readonly CohortTest[],
  rules: readonly LimitRule[],
  sanitized: boolean,
): LimitCheck[] {
  const applied = rules.map((rule) => ({
    ...rule,
    matched: tests.filter((test) => matchesDescription(rule.pattern, test.key)),
  }));
  const descriptions = tests.map(({ description }) => description);
  return drives.flatMap((drive) => {
    const checks = [...drive.tests.values()].flatMap((test) =>
      check(drive, test.description, test, test.limits ?? {}),
    );
    for (const { pattern, limits, matched } of applied) {
      for (const { key, description } of matched)
        checks.push(...check(drive, description, drive.tests.get(key), limits));
      if (matched.length > 0) continue;
      const note = `No test has this description.${didYouMean(pattern, descriptions)}`;
      // It can name a drive that is not here, which no scrubbing would know.
      const shown = sanitized ? 'A rule of the limits file' : pattern;
      checks.push(...check(drive, shown, undefined, limits).map((each) => ({ ...each, note })));
    }
    if (checks.length > 0 && isCutShort(drive) && checks.every(({ result }) => result === 'pass')) {
      const note = 'The run is unfinished or damaged, so some of its tests could not be judged.';
      checks.push({ drive, description: 'The rest of the run', result: 'not measured', note });
    }
    return checks;
  });
}
