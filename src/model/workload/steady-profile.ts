/**
 * Under steady uniform random writes, the share of a block's pages that are stale when it is collected: the root in
 * (0, 1) of x = 1 - exp(-x * flash / data). Write amplification is its inverse. Desnoyers, SYSTOR 2012.
 */
export function staleShare(flashPerData: number): number {
  let [low, high] = [0, 1];
  for (let step = 0; step < 50; step++) {
    const x = (low + high) / 2;
    if (-Math.expm1(-flashPerData * x) > x) low = x;
    else high = x;
  }
  return high;
}
