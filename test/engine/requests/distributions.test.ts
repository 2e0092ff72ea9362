import { cumulativeStdNormalProbability, sum } from 'simple-statistics';
import { expect, test } from 'vitest';
import { createSharedCounters } from '../../../src/engine/requests/request-source.js';
import { parseDistribution } from '../../../src/model/workload/spelling.js';
import { BLOCK, distance, drawShares, hottestFirst, sharesOf, sourceOf, take } from './support.js';

const BLOCKS = 200;
const DRAWS = 200_000;
const byBlock = (share) => Array.from({ length: BLOCKS }, (_, block) => share(block));
const normalised = (weights) => weights.map((weight) => weight / sum(weights));
const zoneShares = (shares, edges) =>
  edges.slice(1).map((end, zone) => 100 * sum(shares.slice(edges[zone], end)));

test('uniform offsets pass a chi-squared test', () => {
  const statistic = sum(
    drawShares('uniform', BLOCKS, DRAWS).map((share) => DRAWS * BLOCKS * (share - 1 / BLOCKS) ** 2),
  );
  // The 0.1% and 99.9% points for 199 degrees of freedom.
  expect(statistic).toBeGreaterThan(143);
  expect(statistic).toBeLessThan(266);
});

test.each([0.5, 1, 1.2, 3])('zipf:%d gives rank k a share in proportion to k^-theta', (theta) => {
  const formula = normalised(byBlock((block) => (block + 1) ** -theta));
  expect(distance(hottestFirst(drawShares(`zipf:${theta}`, BLOCKS, DRAWS)), formula)).toBeLessThan(0.005);
});

test.each([0.1, 0.2, 0.4])('pareto:%d puts the rest of the I/O on that share of the blocks', (power) => {
  const shares = hottestFirst(drawShares(`pareto:${power}`, BLOCKS, DRAWS));
  const lorenz = (block) => (block / BLOCKS) ** (Math.log(1 - power) / Math.log(power));
  const formula = byBlock((block) => lorenz(block + 1) - lorenz(block));
  expect(sum(shares.slice(0, power * BLOCKS))).toBeCloseTo(1 - power, 2);
  expect(distance(shares, formula)).toBeLessThan(0.005);
});

test.each([0, 20, 50])('normal:%d is a bell of a twelfth of the range, blurred that widely', (percent) => {
  const shifts = Array.from({ length: 101 }, (_, step) => (step / 100 - 0.5) * (percent / 100));
  const density = (share) => sum(shifts.map((shift) => Math.exp(-((12 * (share - 0.5 - shift)) ** 2) / 2)));
  const formula = hottestFirst(normalised(byBlock((block) => density((block + 0.5) / BLOCKS))));
  const shares = hottestFirst(drawShares(`normal:${percent}`, BLOCKS, DRAWS));
  expect(distance(shares, formula)).toBeLessThan(0.01);
  if (percent === 0) {
    expect(sum(shares.slice(0, BLOCKS / 4))).toBeCloseTo(2 * cumulativeStdNormalProbability(1.5) - 1, 2);
  }
});

test.each(['zipf:1.2', 'pareto:0.2'])('%s has its hottest block at the centre given', (spelling) => {
  const shares = drawShares(`${spelling}:0.25`, BLOCKS, 20_000);
  expect(shares.indexOf(Math.max(...shares))).toBe(50);
});

test('zones land within one point each', () => {
  const shares = drawShares('zoned:60/10:30/20:8/30:2/40', BLOCKS, DRAWS);
  expect(zoneShares(shares, [0, 20, 60, 120, 200])).toEqual(
    [60, 30, 8, 2].map((percent) => expect.closeTo(percent, 0)),
  );
});

test('reads and writes can have zones of their own', () => {
  const distribution = parseDistribution('zoned:90/10:10/90,20/50:80/50');
  const requests = take(sourceOf({ writePercentage: 50, distribution }, BLOCKS), DRAWS);
  const [reads, writes] = [0, 1].map((wanted) =>
    sharesOf(
      requests.filter(({ direction }) => direction === wanted).map(({ offset }) => offset),
      BLOCKS,
    ),
  );
  expect(zoneShares(reads, [0, 20])[0]).toBeCloseTo(90, 0);
  expect(zoneShares(writes, [0, 100])[0]).toBeCloseTo(20, 0);
});

test.each([1, 2, 37, 1024, 1025])(
  'no-repeat visits each of %d blocks once a pass, over two threads',
  (blocks) => {
    const counters = createSharedCounters();
    const distribution = parseDistribution('no-repeat');
    const threads = [0, 1].map((thread) =>
      sourceOf({ distribution }, blocks, { team: { thread, counters } }),
    );
    const pass = () =>
      Array.from({ length: blocks }, (_, turn) => take(threads[turn % 2], 1)[0].offset / BLOCK);
    const passes = [pass(), pass()];
    for (const order of passes) expect(order.toSorted((a, b) => a - b)).toEqual([...order.keys()]);
    if (blocks > 2) expect(passes[0]).not.toEqual(passes[1]);
  },
);

test.each(['uniform', 'no-repeat', 'zipf:0.6', 'pareto:0.4', 'normal:20', 'zoned:50/10:50/90'])(
  '%s spreads over 2^36 blocks, and stays aligned within them',
  (spelling) => {
    const source = sourceOf({ distribution: parseDistribution(spelling) }, 2 ** 36);
    const blocks = take(source, 2000).map(({ offset }) => offset / BLOCK);
    expect(blocks.filter((block) => !Number.isInteger(block) || block < 0 || block >= 2 ** 36)).toEqual([]);
    expect(new Set(blocks.map((block) => Math.floor(block / 2 ** 32))).size).toBe(16);
    expect(new Set(blocks.map((block) => block % 16)).size).toBe(16);
  },
);
