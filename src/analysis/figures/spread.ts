// Small-sample statistics that noise, models and comparisons share.
import { mean, probit, quantile, sum } from 'simple-statistics';

export const Z_95 = 1.959964;

/** How many deviations chance exceeds, on either side, in any of so many trials with probability `risk` (Bonferroni). */
export function deviationsFor(risk: number, trials: number): number {
  return probit(1 - risk / 2 / Math.max(1, trials));
}

/** The value of Student's t that is as rare as `deviations` of a normal, by Wallace's approximation (1959). */
export function studentDeviations(deviations: number, freedom: number): number {
  if (freedom === Infinity) return deviations;
  const stretched = (deviations * (8 * freedom + 3)) / (8 * freedom + 1);
  return Math.sqrt(freedom * Math.expm1(stretched ** 2 / freedom));
}

/** The distances between neighbours, round a ring. Two values have one. */
export function neighbourGaps(values: readonly number[]): number[] {
  const gaps = values.map((value, index) => Math.abs(value - values.at(index - 1)!));
  return values.length > 2 ? gaps : gaps.slice(1);
}

/** A quarter of the distances between two normal values are under this many deviations. */
const GAP_QUARTILE = 0.4506;

/**
 * The deviation behind these distances between pairs. Like Rousseeuw and Croux's Qn it takes their lower quartile, so
 * it holds when one value in three is wild, which spoils two pairs in three.
 */
export function deviationFromGaps(gaps: number[]): number {
  return gaps.length > 0 ? quantile(gaps, 0.25) / GAP_QUARTILE : 0;
}

export interface Variance {
  value: number;
  freedom: number;
}

/** The variance within these groups, taken together. It has no freedom unless some group has two values. */
export function varianceWithin(groups: readonly (readonly number[])[]): Variance {
  const filled = groups.filter((group) => group.length > 1);
  const freedom = sum(filled.map((group) => group.length - 1));
  const squares = filled.map((group) => {
    const centre = mean(group as number[]);
    return sum(group.map((value) => (value - centre) ** 2));
  });
  return { value: freedom > 0 ? sum(squares) / freedom : 0, freedom };
}

/** Like groups count for at most this many degrees of freedom. */
const MOST_BORROWED = 8;

/** A variance from two or three values says little, so it is drawn towards that of like groups (Smyth, 2004). */
export function moderated(own: Variance, all: Variance): Variance {
  const borrowed = Math.min(MOST_BORROWED, all.freedom - own.freedom);
  const freedom = own.freedom + borrowed;
  return { value: freedom > 0 ? (own.value * own.freedom + all.value * borrowed) / freedom : 0, freedom };
}
