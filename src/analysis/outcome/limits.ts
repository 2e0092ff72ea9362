import type { FigureName } from '../../model/results/columns.js';
import type { Limits } from '../../model/results/results.js';
import { describeWarning, type Warning } from '../../model/results/warnings.js';
import { didYouMean } from '../../model/text/suggest.js';
import type { CohortTest, Drive, Measurement } from '../cohort/cohort.js';
import { matchesDescription } from '../cohort/test-pattern.js';
import { doubtsAbout } from './doubts.js';

/** From a limits file: bounds on the tests whose description matches. */
export interface LimitRule {
  pattern: string;
  limits: Limits;
}

export interface Bound {
  column: FigureName;
  side: 'min' | 'max';
  limit: number;
}

export interface LimitCheck {
  drive: Drive;
  description: string;
  bound: Bound;
  /** The line of a data sheet that the bound comes from. */
  claim?: { name: string; unit: string; claimed: number; unitsPerFigure: number };
  value?: number;
  /** How far inside the limit, in percent of it. Below zero is outside. */
  marginPercent?: number;
  /** `not judged` has a value, but not of the load that the limit is for. */
  result: 'pass' | 'fail' | 'not measured' | 'not judged';
  /** Why it has no result, or why the result may not hold. */
  note?: string;
}

function whyUnmeasured(test: Measurement | undefined, column: FigureName): string {
  if (!test) return 'The drive has no result for this test.';
  const kinds: Warning['kind'][] = ['test-failed', 'test-skipped'];
  if (/Amplification|NAND|DWPD/.test(column)) kinds.push('waf-unavailable');
  if (test.unjudged?.[column] !== undefined) kinds.push('completion-latency');
  const warning = test.warnings.find(({ kind }) => kinds.includes(kind));
  return warning ? describeWarning(warning) : 'The test did not measure this.';
}

/** A figure that is exactly on its limit may miss it by the rounding of its arithmetic. */
const ROUNDING = 1e-12;

export function checkBound(
  drive: Drive,
  description: string,
  test: Measurement | undefined,
  bound: Bound,
): LimitCheck {
  const { column, side, limit } = bound;
  const subject = { drive, description, bound };
  const value = test?.figures[column];
  if (!test || value === undefined)
    return { ...subject, result: 'not measured', note: whyUnmeasured(test, column) };
  const short =
    /Latency|Percentile/.test(column) && test.warnings.find(({ kind }) => kind === 'rate-not-reached');
  if (short) return { ...subject, value, result: 'not judged', note: describeWarning(short) };
  const gap = side === 'min' ? value - limit : limit - value;
  const room = Math.abs(gap) <= ROUNDING * Math.abs(limit) ? 0 : gap;
  const marginPercent = limit === 0 ? undefined : (100 * room) / Math.abs(limit);
  const note = doubtsAbout(drive, test, column, Math.abs(room));
  return { ...subject, value, marginPercent, result: room >= 0 ? 'pass' : 'fail', note };
}

function boundsOf(limits: Limits = {}): Bound[] {
  return (Object.keys(limits) as FigureName[]).flatMap((column) =>
    (['min', 'max'] as const).flatMap((side) => {
      const limit = limits[column]?.[side];
      return limit === undefined ? [] : { column, side, limit };
    }),
  );
}

type Planned = Pick<Measurement, 'key' | 'description' | 'limits'>;

/** Every test that a run has or was to have. */
function plannedTests({ tests, discarded, missing }: Drive): Planned[] {
  const all = [...tests.values(), ...discarded.values(), ...missing];
  return [...new Map(all.toReversed().map((test) => [test.key, test])).values()].reverse();
}

/** The bounds that any run's recipe puts on each test, each once. */
function recipeBounds(drives: readonly Drive[]): Map<string, Map<string, Bound>> {
  const byTest = new Map<string, Map<string, Bound>>();
  for (const { key, limits } of drives.flatMap(plannedTests)) {
    for (const bound of boundsOf(limits))
      byTest.set(key, (byTest.get(key) ?? new Map<string, Bound>()).set(Object.values(bound).join(), bound));
  }
  return byTest;
}

/** Holds each run to the rules, and to the limits of every recipe in the cohort for the tests that it has. */
export function checkLimits(
  drives: readonly Drive[],
  tests: readonly CohortTest[],
  rules: readonly LimitRule[],
  sanitized: boolean,
): LimitCheck[] {
  const fromRecipes = recipeBounds(drives);
  const unrun = drives.flatMap(({ missing }) => missing.filter(({ discarded }) => !discarded));
  const known = [...new Map([...unrun, ...tests].map((test) => [test.key, test])).values()];
  const descriptions = known.map(({ description }) => description);
  const applied = rules.map(({ pattern, limits }) => ({
    pattern,
    bounds: boundsOf(limits),
    matched: known.filter(({ key }) => matchesDescription(pattern, key)),
  }));
  return drives.flatMap((drive) => {
    const check = ({ key, description }: Planned, bounds: Iterable<Bound>): LimitCheck[] => {
      const test = drive.tests.get(key) ?? drive.discarded.get(key);
      return Array.from(bounds, (bound) => checkBound(drive, test?.description ?? description, test, bound));
    };
    const checks = plannedTests(drive).flatMap((test) =>
      check(test, fromRecipes.get(test.key)?.values() ?? []),
    );
    for (const { pattern, bounds, matched } of applied) {
      for (const test of matched) checks.push(...check(test, bounds));
      if (matched.length > 0) continue;
      const note = `No test has this description.${didYouMean(pattern, descriptions)}`;
      // It can name a drive that is not here, which no scrubbing would know.
      const description = sanitized ? 'A rule of the limits file' : pattern;
      checks.push(
        ...bounds.map((bound): LimitCheck => ({ drive, description, bound, result: 'not measured', note })),
      );
    }
    return checks;
  });
}
