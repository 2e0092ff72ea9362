/** A 32-bit seed for one use of a parent seed: a test, a pass, a stream, a thread. */
export function deriveSeed(parent: number, ...path: readonly (number | string)[]): number {
  let hash = parent | 0;
  for (const character of `/${path.join('/')}`) {
    // The finaliser of MurmurHash3, so that neighbouring paths give unrelated seeds.
    hash = (hash + character.codePointAt(0)! + 0x9e3779b9) | 0;
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return hash >>> 0;
}
