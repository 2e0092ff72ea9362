function tryDealing(pools: readonly (readonly number[])[], each: number): number[][] | undefined {
  const taken = new Set<number>();
  const hands: number[][] = [];
  // A drive that may use any core must not take those that are another's only choice.
  for (const [index, pool] of [...pools.entries()].sort(([, a], [, b]) => a.length - b.length)) {
    const hand = pool.filter((cpu) => !taken.has(cpu)).slice(0, each);
    if (hand.length < each) return undefined;
    for (const cpu of hand) taken.add(cpu);
    hands[index] = hand;
  }
  return hands;
}

/**
 * Gives each drive cores of its own, from its pool. All get the same number, or a drive could win by having more
 * threads than its rivals. Undefined when there is not one core for each.
 */
export function dealCores(pools: readonly (readonly number[])[]): number[][] | undefined {
  for (let each = Math.min(...pools.map(({ length }) => length)); each > 0; each--) {
    const hands = tryDealing(pools, each);
    if (hands) return hands;
  }
  return undefined;
}
