import { deriveSeed } from '../../model/workload/seed.js';

/**
 * The SFC32 generator (Chris Doty-Humphrey's small fast counter).
 *
 * Like everything that runs once per I/O, it hands a fraction over in a field: V8 allocates a box for any number
 * that is not a 32-bit integer when it crosses a call that was not inlined. Such a field starts as NaN, which makes
 * V8 store it unboxed from the start.
 */
export class Random {
  /** Set by `roll`: from 0 to below 1, with 53 random bits. */
  fraction = NaN;
  private readonly state: Int32Array;

  constructor(seed: number) {
    this.state = Int32Array.of(deriveSeed(seed, 0), deriveSeed(seed, 1), deriveSeed(seed, 2), 1);
    for (let round = 0; round < 12; round++) this.int32();
  }

  int32(): number {
    const state = this.state;
    const b = state[1]!;
    const c = state[2]!;
    const result = (state[0]! + b + state[3]!) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    state[3]!++;
    return result;
  }

  roll(): void {
    this.fraction = ((this.int32() >>> 6) * 2 ** 27 + (this.int32() >>> 5)) * 2 ** -53;
  }
}

/** A bijection on 32-bit integers in which every input bit moves every output bit: MurmurHash3's finaliser. */
export function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}
