import type { Random } from './random.js';

/** Picks an index with probability proportional to its weight. */
export class WeightedChoice {
  private readonly bounds: Float64Array;
  /** The index that has all of the weight, or -1. It takes no random number. */
  private readonly certain: number;

  constructor(weights: readonly number[]) {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    let sum = 0;
    this.bounds = Float64Array.from(weights, (weight) => ((sum += weight) / total) * 2 ** 31);
    this.certain = weights.indexOf(total);
  }

  pick(random: Random): number {
    if (this.certain >= 0) return this.certain;
    const draw = random.int32() >>> 1;
    let index = 0;
    while (draw >= this.bounds[index]!) index++;
    return index;
  }
}
