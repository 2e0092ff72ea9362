import { expect, test } from 'vitest';
import { Random } from '../../src/engine/requests/random.js';
import { Flash } from '../../src/sim/flash.js';
import { offBy } from './support.js';

const PAGES = 2 ** 16;

/** With SSD-iq's settings: 87.5% full, and the hot pages scattered. */
function wafOf(collector, hotShareOfWrites) {
  const [flash, random] = [new Flash(PAGES * 4096, 1 / 0.875 - 1, 0, collector), new Random(1)];
  const hotPages = Math.round(PAGES * (1 - hotShareOfWrites));
  const draw = () => (random.int32() >>> 0) / 2 ** 32;
  const [settling, measured] = hotShareOfWrites === 0.5 ? [3, 1] : [10, 2];
  flash.write(0, PAGES, 0);
  let moved = 0;
  for (let write = -settling * PAGES; write < measured * PAGES; write++) {
    const rank = draw() < hotShareOfWrites ? draw() * hotPages : hotPages + draw() * (PAGES - hotPages);
    const page = (Math.floor(rank) * 40_503) % PAGES;
    flash.write(page, page + 1, 0);
    if (write >= 0) moved += flash.movedPages;
  }
  return 1 + moved / (measured * PAGES);
}

// From gabriel-haas/ssdiq-pub, paper/plotzone.csv. That of `oldest` is 1/x, where x = 1 - exp(-x / 0.875).
test.each([
  ['greedy', 0.5, 4.17],
  ['greedy', 0.8, 4.52],
  ['greedy', 0.9, 5.11],
  ['oldest', 0.5, 4.18],
  ['sampled', 0.5, 4.18],
  ['two-region', 0.5, 4.19],
  ['two-region', 0.8, 4.12],
  ['two-region', 0.9, 2.51],
  ['two-region', 0.95, 2.06],
])('%s collection with %d of the writes on the hot pages amplifies by %d', (collector, skew, published) => {
  expect(offBy(wafOf(collector, skew), published)).toBeLessThan(0.08);
});

test('skew helps a collector that keeps moved pages apart, and hurts one that does not', () => {
  expect(wafOf('sampled', 0.95)).toBeLessThan(3);
  expect(wafOf('oldest', 0.95)).toBeGreaterThan(5.5);
});
