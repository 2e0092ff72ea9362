import { extent, sum } from 'simple-statistics';
import { type CohortTest, figureOf } from '../cohort/cohort.js';
import { senseOf } from '../figures/metrics.js';
import { type Contenders, withoutStrays } from './contenders.js';
import { type Policy, type Score, type Term, weighTerms } from './policy.js';

/** Drives closer than this, from worst to best, do not spread over the whole scale. */
const LEAST_SPAN = 0.02;

/**
 * StorScore's score. It takes z-scores and then stretches them from 0 to 100. Both steps are linear, so
 * stretching the figures themselves gives the same.
 */
export function scaledScore(
  policy: Policy,
  { working, whole }: Contenders,
  tests: readonly CohortTest[],
): Score {
  const drives = withoutStrays(whole.length >= 2 ? whole : working, tests);
  const common = weighTerms(
    policy,
    tests,
    (test, metric) =>
      drives.length > 0 && drives.every((drive) => figureOf(drive, test, metric) !== undefined),
  );
  const terms = common.map((term): Term => {
    const [low, high] = extent(drives.map((drive) => figureOf(drive, term.test, term.metric)!));
    const middle = (low + high) / 2;
    const span = Math.max(high - low, LEAST_SPAN * middle) || 1;
    const sense = senseOf(term.metric) ?? 1;
    return {
      ...term,
      rate: (value) => Math.min(100, Math.max(0, 50 + (100 * sense * (value - middle)) / span)),
    };
  });
  const scored = terms.length > 0 ? drives : [];
  const values = scored.map(
    (drive) =>
      [
        drive,
        sum(terms.map(({ test, metric, weight, rate }) => weight * rate(figureOf(drive, test, metric)!))),
      ] as const,
  );
  return { policy, terms, values: new Map(values), peers: scored };
}
