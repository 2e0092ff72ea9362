import { scramble } from './random.js';

const ROUND_PAIRS = 3;

/** Shuffles 0 to `count - 1` without a table: a Feistel network, applied again until it lands within the range. */
export class Permutation {
  /** The input and the output of `apply`. */
  value = NaN;
  private readonly lowSpan: number;
  private readonly lowMask: number;
  private readonly highMask: number;

  constructor(private readonly count: number) {
    const bits = Math.max(2, Math.ceil(Math.log2(count + 1)));
    this.lowSpan = 2 ** (bits >> 1);
    this.lowMask = this.lowSpan - 1;
    this.highMask = 2 ** (bits - (bits >> 1)) - 1;
  }

  /** Each 32-bit key gives another order. */
  apply(key: number): void {
    let high = Math.floor(this.value / this.lowSpan) | 0;
    let low = (this.value - high * this.lowSpan) | 0;
    do {
      for (let round = 0; round < ROUND_PAIRS; round++) {
        const roundKey = (key + Math.imul(round, 0x9e3779b9)) | 0;
        low ^= scramble(high ^ roundKey) & this.lowMask;
        high ^= scramble(~low ^ roundKey) & this.highMask;
      }
      this.value = high * this.lowSpan + low;
    } while (this.value >= this.count);
  }
}
