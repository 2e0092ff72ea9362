// The first words of each unit of written data.
import { type Random, scramble } from '../../requests/random.js';

/** What `verify` writes. The checksum covers the whole unit, but for its own word. */
export const STAMP = {
  checksum: 0,
  magic: 1,
  loadId: 2,
  generation: 3,
  offsetLow: 4,
  offsetHigh: 5,
} as const;
export const STAMP_MAGIC = 0x52435344;

/** Makes a unit unlike any other. The fourth word lets `verify` know such a unit when it finds one. */
export function markUnique(words: Int32Array, at: number, random: Random): void {
  const first = random.int32();
  const second = random.int32();
  const third = random.int32();
  words[at] = first;
  words[at + 1] = second;
  words[at + 2] = third;
  words[at + 3] = scramble(~first) ^ second ^ third;
}

export function isMarked(words: Int32Array, at: number): boolean {
  return words[at + 3] === (scramble(~words[at]!) ^ words[at + 1]! ^ words[at + 2]!);
}

function absorb(sum: number, word: number): number {
  const product = Math.imul(sum ^ word, 0x9e3779b1);
  return (product << 13) | (product >>> 19);
}

/** Each step is a bijection, so damage within one word always shows. Four sums side by side keep the CPU busy. */
export function checksum(words: Int32Array, at: number, count: number): number {
  let a = 1;
  let b = absorb(2, words[at + 1]!);
  let c = absorb(3, words[at + 2]!);
  let d = absorb(4, words[at + 3]!);
  for (let index = at + 4; index < at + count; index += 4) {
    a = absorb(a, words[index]!);
    b = absorb(b, words[index + 1]!);
    c = absorb(c, words[index + 2]!);
    d = absorb(d, words[index + 3]!);
  }
  return absorb(absorb(absorb(absorb(0, a), b), c), d);
}
