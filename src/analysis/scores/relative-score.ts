import { geometricMean, max, min, sum } from 'simple-statistics';
import type { FigureName } from '../../model/results/columns.js';
import { type CohortTest, completed, type Drive, figureOf, groupBy } from '../cohort/cohort.js';
import { senseOf } from '../figures/metrics.js';
import type { Contenders } from './contenders.js';
import { type Policy, type Score, type Term, weighTerms } from './policy.js';

/** On the log scale. An interval this wide already says that nothing is known. */
const WIDEST_MARGIN = 5;

/** A ratio needs a figure above zero. */
export function hasFigure(drive: Drive, test: CohortTest, metric: FigureName): boolean {
  return (figureOf(drive, test, metric) ?? 0) > 0;
}

export function ownTerms<Each extends Omit<Term, 'rate'>>(drive: Drive, terms: readonly Each[]): Each[] {
  return terms.filter(({ test, metric }) => hasFigure(drive, test, metric));
}

export const weightOf = (terms: readonly Pick<Term, 'weight'>[]): number =>
  sum(terms.map(({ weight }) => weight));

function meanRatio(drive: Drive, terms: readonly Term[]): number {
  const logs = terms.map(
    ({ test, metric, weight, rate }) => weight * Math.log(rate(figureOf(drive, test, metric)!)),
  );
  return Math.exp(sum(logs) / weightOf(terms));
}

/**
 * 100 times the weighted geometric mean of a drive's ratios in these terms. A drive that lacks some of them keeps
 * the distance from the `peers` that it has in the rest, so that it neither gains nor loses by a gap.
 */
export function relativeValue(
  drive: Drive,
  terms: readonly Term[],
  peers: readonly Drive[],
): number | undefined {
  const own = ownTerms(drive, terms);
  if (own.length === 0) return undefined;
  const bridge =
    own.length < terms.length
      ? geometricMean(peers.map((peer) => meanRatio(peer, terms) / meanRatio(peer, own)))
      : 1;
  return 100 * meanRatio(drive, own) * bridge;
}

/**
 * The order of two drives depends only on their own figures and on which terms are scored. So the terms are not
 * those common to all, which any newcomer could take away from, but those of most of `voters`.
 */
function chooseTerms(
  policy: Policy,
  voters: readonly Drive[],
  tests: readonly CohortTest[],
): Omit<Term, 'rate'>[] {
  const usual = weighTerms(policy, tests, (test, metric) => {
    const ran = voters.filter((drive) => completed(drive, test));
    // A drive whose figure cannot be judged must not lose its place by it, so nobody is scored on that one.
    if (ran.some((drive) => drive.tests.get(test.key)!.unjudged?.[metric] !== undefined)) return false;
    const measured = ran.filter((drive) => hasFigure(drive, test, metric));
    const enough = Math.max(voters.length / 2, Math.min(2, voters.length));
    return ran.length >= enough && 2 * measured.length > ran.length;
  });
  if (voters.some((drive) => usual.every(({ test, metric }) => hasFigure(drive, test, metric)))) return usual;
  return weighTerms(
    policy,
    tests,
    (test, metric) => voters.length > 0 && voters.every((drive) => hasFigure(drive, test, metric)),
  );
}

/** Ratios to the best figure, or to the baseline's. A score needs more than half the weight, and all of it from a broken run. */
export function relativeScore(
  policy: Policy,
  { working, whole }: Contenders,
  tests: readonly CohortTest[],
  baseline?: Drive,
): Score {
  // A drive that has none of these figures, such as one without a NAND counter, has no say in the choice.
  const metrics = Object.keys(policy.metrics) as FigureName[];
  const measured = (drive: Drive): boolean =>
    tests.some((test) => metrics.some((metric) => hasFigure(drive, test, metric)));
  const voters = baseline ? [baseline] : (whole.length > 0 ? whole : working).filter(measured);
  const chosen = chooseTerms(policy, voters, tests);
  const hasAll = (drive: Drive): boolean => ownTerms(drive, chosen).length === chosen.length;
  const hasMost = (drive: Drive): boolean =>
    whole.includes(drive) && weightOf(ownTerms(drive, chosen)) > 0.5 + 1e-9;
  const drives = chosen.length > 0 ? working.filter((drive) => hasAll(drive) || hasMost(drive)) : [];
  const peers = baseline ? [baseline] : drives.filter(hasAll);
  const terms = chosen.map((term): Term => {
    const figures = (baseline ? peers : drives).flatMap(
      (drive) => figureOf(drive, term.test, term.metric) || [],
    );
    const smaller = senseOf(term.metric) === -1;
    const reference = smaller ? min(figures) : max(figures);
    return { ...term, rate: (value) => (smaller ? reference / value : value / reference) };
  });
  const values = new Map(drives.map((drive) => [drive, relativeValue(drive, terms, peers)!]));
  return { policy, terms, values, peers };
}

/**
 * Half the 95% interval of a drive's score, on the log scale. A test's figures move together, so their
 * margins add; tests are independent, so theirs add as squares.
 */
export function scoreMargin(drive: Drive, terms: readonly Term[]): number | undefined {
  const scored = ownTerms(drive, terms);
  const perTest = [...groupBy(scored, ({ test }) => test.key)].map(([key, own]) =>
    own.reduce(
      (total, { metric, weight }) => total + weight * (drive.tests.get(key)?.margins[metric] ?? NaN),
      0,
    ),
  );
  const margin = Math.sqrt(perTest.reduce((total, each) => total + each ** 2, 0)) / weightOf(scored);
  return Number.isNaN(margin) ? undefined : Math.min(margin, WIDEST_MARGIN);
}

/** Whether two values differ by no more than their noise. Where that is unknown, it counts as none. */
export function withinNoise(first: number, second: number, firstMargin = 0, secondMargin = 0): boolean {
  return Math.abs(Math.log(first / second)) <= Math.hypot(firstMargin, secondMargin) + 1e-9;
}
