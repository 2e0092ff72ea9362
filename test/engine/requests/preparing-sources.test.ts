import { expect, test } from 'vitest';
import { requestSourceOf } from '../../../src/engine/requests/preparing-sources.js';
import { createSharedCounters } from '../../../src/engine/requests/request-source.js';
import { plainWorkload } from '../../../src/model/workload/workload.js';

const PAGE = 4096;
const jobOf = (pages, order, workload) => ({
  seed: 7,
  order,
  region: { lengthBytes: pages * PAGE },
  workload: plainWorkload({
    writePercentage: 100,
    accessPattern: 'random',
    blockSizeBytes: PAGE,
    ...workload,
  }),
});
const onePass = (pages, writes) => jobOf(pages, { onePass: true }, { ioLimitBytes: writes * PAGE });

function pagesOf(sources, most = Infinity) {
  const pages = [];
  for (let source; pages.length < most && (source = sources[pages.length % sources.length]).next();)
    pages.push(source.offsetBytes / PAGE);
  return pages;
}

test.each([
  [1, 1],
  [1, 2],
  [3, 4],
  [64, 64],
  [127, 136],
  [1000, 1001],
  [5000, 15_000],
  [65_536, 70_124],
])('one pass over %d pages in %d writes reaches every page and no other', (pages, writes) => {
  const written = pagesOf([requestSourceOf(onePass(pages, writes))]);
  expect(written).toHaveLength(writes);
  expect([...new Set(written)].sort((a, b) => a - b)).toEqual(
    Array.from({ length: pages }, (_, page) => page),
  );
});

test('what is still valid falls with age as under steady random writes, and no cache can absorb the rest', () => {
  const written = pagesOf([requestSourceOf(onePass(100_000, 128_000))]);
  const last = new Map(written.map((page, write) => [page, write]));
  const valid = (from) =>
    written.slice(from, from + 12_800).filter((page, at) => last.get(page) === from + at);
  // At 28% spare flash, 0.403 = 1 - exp(-1.28 * 0.403), so the oldest blocks are 59.7% valid.
  for (const tenth of [0, 3, 6, 9])
    expect(valid(tenth * 12_800).length / 12_800).toBeCloseTo(0.597 ** (1 - (tenth + 0.5) / 10), 2);
  const lives = written.slice(0, 124_000).map((page, write) => last.get(page) - write);
  expect(lives.filter((life) => life > 0 && life < 2000)).toEqual([]);
});

test('threads together write the order of one, also on 122 TB', () => {
  const job = onePass(3e10, 3.21e10);
  const counters = createSharedCounters();
  const alone = pagesOf([requestSourceOf(job)], 3000);
  const team = [0, 1, 2].map((thread) => requestSourceOf(job, { thread, counters }));
  expect(pagesOf(team, 3000)).toEqual(alone);
  expect(alone.every((page) => Number.isInteger(page) && page >= 0 && page < 3e10)).toBe(true);
  expect(Math.max(...alone)).toBeGreaterThan(2.9e10);
});

test('without its reads, a sequential mix writes the blocks that it writes among them', () => {
  const mix = { accessPattern: 'sequential', writePercentage: 30 };
  const whole = requestSourceOf(jobOf(1e5, undefined, mix));
  const writes = [];
  while (writes.length < 200)
    if (whole.next() && whole.direction === 1) writes.push(whole.offsetBytes / PAGE);
  expect(pagesOf([requestSourceOf(jobOf(1e5, { skipReads: true }, mix))], 200)).toEqual(writes);
  // Left to chance, it would by now be some 1,500 pages from where its count of writes puts it.
  const last = pagesOf([requestSourceOf(jobOf(1e5, { skipReads: true }, mix))], 315_000).at(-1);
  expect(Math.abs(last - 50_000)).toBeLessThan(205);
});

test('a sequential stream can go on where another stopped', () => {
  const job = jobOf(5, { firstOffsetBytes: 3 * PAGE }, { accessPattern: 'sequential' });
  expect(pagesOf([requestSourceOf(job)], 7)).toEqual([3, 4, 0, 1, 2, 3, 4]);
});
