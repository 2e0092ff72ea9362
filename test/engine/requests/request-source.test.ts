import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Counter } from '../../../src/engine/requests/counter.js';
import { createSharedCounters } from '../../../src/engine/requests/request-source.js';
import { parseBlockSize } from '../../../src/model/workload/spelling.js';
import { BLOCK, sourceOf, take } from './support.js';

const sequential = { accessPattern: 'sequential' };
const blocksOf = (source, count) => take(source, count).map(({ offset }) => offset / BLOCK);
const percentOf = (requests, wanted) => (100 * requests.filter(wanted).length) / requests.length;

test('reads, writes and trims come in the shares asked for', () => {
  const requests = take(sourceOf({ writePercentage: 30, trimPercentage: 5 }, 100), 100_000);
  expect([0, 1, 2].map((wanted) => percentOf(requests, ({ direction }) => direction === wanted))).toEqual(
    [65, 30, 5].map((percent) => expect.closeTo(percent, 0)),
  );
});

test.each([
  ['4K/70:64K/30', { 4: 70, 64: 30 }],
  ['4K-16K', { 4: 25, 8: 25, 12: 25, 16: 25 }],
  ['4K,32K', { 4: 50, 32: 50 }],
])('blockSize %s gives those sizes in those shares', (spelling, percents) => {
  const requests = take(sourceOf({ writePercentage: 50, ...parseBlockSize(spelling) }, 100), 100_000);
  for (const [kib, percent] of Object.entries(percents)) {
    expect(percentOf(requests, ({ length }) => length === Number(kib) * 1024)).toBeCloseTo(percent, 0);
  }
});

test('a sequential stream laps its range, with or without a stride', () => {
  expect(blocksOf(sourceOf(sequential, 3), 7)).toEqual([0, 1, 2, 0, 1, 2, 0]);
  expect(blocksOf(sourceOf({ ...sequential, strideBytes: 3 * BLOCK }, 8), 5)).toEqual([0, 3, 6, 0, 3]);
  expect(blocksOf(sourceOf({ ...sequential, blockSizeBytes: 2 * BLOCK }, 5), 4)).toEqual([0, 2, 0, 2]);
});

test('threads share one cursor and one limit', () => {
  const counters = createSharedCounters();
  const settings = { ...sequential, ioLimitBytes: 6 * BLOCK };
  const [a, b] = [0, 1].map((thread) => sourceOf(settings, 100, { team: { thread, counters } }));
  expect([blocksOf(a, 2), blocksOf(b, 3), blocksOf(a, 9), blocksOf(b, 9)]).toEqual([
    [0, 1],
    [2, 3, 4],
    [5],
    [],
  ]);
});

test('a shared count stays exact past 2^32', () => {
  const shared = createSharedCounters();
  const counters = [new Counter(shared, 0), new Counter(shared, 0)];
  for (let turn = 0; turn < 20; turn++) {
    counters[turn % 2].read();
    counters[turn % 2].advance(2 ** 30 + 1);
  }
  expect(counters[1].value).toBe(20 * 2 ** 30 + 20);
  expect(counters[0].advance(1)).toBe(false);
});

test('percentRandom is the share of I/Os that do not follow on', () => {
  const blocks = blocksOf(sourceOf({ percentRandom: 20 }, 2 ** 20), 100_000);
  expect(percentOf(blocks, (block, index) => block !== blocks[index - 1] + 1)).toBeCloseTo(20, 0);
});

test('a seed gives the same offsets again, and another seed or thread gives others', () => {
  const offsets = (seed, thread) =>
    blocksOf(sourceOf({}, 2 ** 30, { seed, team: { thread, counters: createSharedCounters() } }), 100);
  expect(offsets(1, 0)).toEqual(offsets(1, 0));
  expect(new Set([offsets(1, 0), offsets(1, 1), offsets(2, 0), offsets(2, 1)].flat()).size).toBe(400);
});

test('no mix of options leaves the range', () => {
  const sectors = fc.integer({ min: 1, max: 40 }).map((count) => count * 512);
  const settings = fc.record({
    accessPattern: fc.constantFrom('random', 'sequential'),
    percentRandom: fc.constantFrom(undefined, 10),
    strideBytes: fc.option(sectors, { nil: undefined }),
    alignmentBytes: sectors,
  });
  const sizes = fc.constantFrom('512', '12K', '4K-16K', '1536/50:8K/50').map(parseBlockSize);
  fc.assert(
    fc.property(settings, sizes, fc.integer({ min: 4, max: 30 }), (own, size, blocks) =>
      take(sourceOf({ ...own, ...size }, blocks), 200).every(
        ({ offset, length }) => offset >= 0 && offset % 512 === 0 && offset + length <= blocks * BLOCK,
      ),
    ),
    { seed: 1, numRuns: 300 },
  );
});
