import type { SteadyRule, SteadySettings } from './steady-state.js';

export type FioRule = Exclude<SteadyRule, 'written' | 'snia'>;
export type Tolerance = NonNullable<SteadySettings['tolerance']>;

export const SNIA_WINDOW_ROUNDS = 5;
const SNIA_RANGE_LIMIT = 0.2;
const SNIA_DRIFT_LIMIT = 0.1;
/** A value exactly on a limit passes, whatever floating point makes of it. */
const ROUNDING = 1 + 1e-12;

function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Least squares, per step. */
function slopeOf(values: readonly number[]): number {
  const count = values.length;
  const moment = values.reduce((sum, value, index) => sum + (index - (count - 1) / 2) * value, 0);
  return moment / ((count * (count * count - 1)) / 12);
}

/** SNIA SSS PTS 2.0: the last five rounds span at most 20% of their mean, and their fitted line at most 10%. */
export function isSniaSteady(rounds: readonly number[]): boolean {
  const window = rounds.slice(-SNIA_WINDOW_ROUNDS);
  const mean = meanOf(window);
  if (window.length < SNIA_WINDOW_ROUNDS || !(mean > 0)) return false;
  const range = Math.max(...window) - Math.min(...window);
  const drift = Math.abs(slopeOf(window)) * (SNIA_WINDOW_ROUNDS - 1);
  return range <= SNIA_RANGE_LIMIT * mean * ROUNDING && drift <= SNIA_DRIFT_LIMIT * mean * ROUNDING;
}

/** A fitted line that moves more than this share of the mean is a trend, unless the rounds' scatter can explain it. */
const MOST_DRIFT = 0.02;
/** Low, since a false trend costs one more round, and a missed one gives a wrong figure. */
const LEAST_STANDARD_ERRORS = 1.2;

/** Whether the last third of the rounds, and at least five, still rise or fall. */
export function driftOf(rounds: readonly number[]): 'rising' | 'falling' | undefined {
  const window = rounds.slice(-Math.max(SNIA_WINDOW_ROUNDS, Math.ceil(rounds.length / 3)));
  const [count, mean, slope] = [window.length, meanOf(window), slopeOf(window)];
  const misses = window.map((value, index) => (value - mean - slope * (index - (count - 1) / 2)) ** 2);
  const standardError = Math.sqrt((12 * meanOf(misses)) / (count - 2) / (count * count - 1));
  if (!(Math.abs(slope) > Math.max((MOST_DRIFT * mean) / (count - 1), LEAST_STANDARD_ERRORS * standardError)))
    return undefined;
  return slope > 0 ? 'rising' : 'falling';
}

export function isFioRule(rule: SteadyRule): rule is FioRule {
  return rule !== 'written' && rule !== 'snia';
}

/**
 * fio's verdict (steadystate.c) on the last `windowSamples` per-second samples, which are IOPS or bytes a second as
 * the rule says. The largest distance from their mean, or their slope per sample, must be below the tolerance.
 */
export function isFioSteady(
  samples: readonly number[],
  { rule, windowSamples, tolerance }: { rule: FioRule; windowSamples: number; tolerance: Tolerance },
): boolean {
  if (samples.length < Math.max(2, windowSamples)) return false;
  const window = samples.slice(-Math.max(2, windowSamples));
  const mean = meanOf(window);
  if (!(mean > 0)) return false;
  const criterion = rule.endsWith('_slope')
    ? Math.abs(slopeOf(window))
    : window.reduce((largest, value) => Math.max(largest, Math.abs(value - mean)), 0);
  return criterion < (tolerance.relative ? (mean * tolerance.value) / 100 : tolerance.value);
}
