import { blockSizeSteps } from '../../model/workload/shape.js';
import type { SizeMix, Workload } from '../../model/workload/workload.js';
import type { Random } from './random.js';
import { WeightedChoice } from './weighted-choice.js';

/** Draws the sizes of one direction. */
export class SizeSource {
  private readonly sizes: readonly number[];
  private readonly choice: WeightedChoice;
  /** For a range, how many multiples of its smallest size it holds; otherwise 1. */
  private readonly multiples: number;

  constructor(mix: SizeMix) {
    const sizes = mix.kind === 'split' ? mix.sizes : [{ bytes: mix.minBytes, percent: 100 }];
    // Small integers are never boxed. Only a trim of gigabytes is larger.
    this.sizes = sizes.map(({ bytes }) => (bytes < 2 ** 31 ? bytes | 0 : bytes));
    this.choice = new WeightedChoice(sizes.map(({ percent }) => percent));
    this.multiples = mix.kind === 'range' ? Math.floor(mix.maxBytes / mix.minBytes) | 0 : 1;
  }

  draw(random: Random): number {
    const bytes = this.sizes[this.choice.pick(random)]!;
    return this.multiples === 1 ? bytes : bytes * (1 + ((random.int32() >>> 1) % this.multiples));
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** The largest size that every offset and length of the workload is a multiple of. */
export function grainBytes(workload: Workload): number {
  const { accessPattern, alignmentBytes, strideBytes = 0 } = workload;
  const steps = [...blockSizeSteps(workload), strideBytes, accessPattern === 'random' ? alignmentBytes : 0];
  return steps.reduce(greatestCommonDivisor);
}
