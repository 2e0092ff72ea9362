import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { near } from '../../support/closeness.js';
import { writeFiles } from '../../support/recipe-files.js';
import { histogramLog, reportedRows } from '../../support/tool-outputs.js';

const rows = (value, { direction = 0, startMs = 0, gapMs = 1000 } = {}) =>
  Array.from(
    { length: 6 },
    (_, row) => `${startMs + (row + 1) * gapMs}, ${value}, ${direction}, 0, 0\n`,
  ).join('');
const logs = (job, iops, timing) => ({
  [`x_iops.${job}.log`]: rows(iops, timing),
  [`x_bw.${job}.log`]: rows(4 * iops, timing),
});
const totals = async (files) =>
  (await reportedRows(dirname(writeFiles(files)))).filter(({ Target }) => Target === 'Total');

test.each([1_798_007_447_167, 86_400_000])(
  'times that count from %i ms begin one interval before the first row',
  async (startMs) => {
    expect(await totals(logs(1, 999, { startMs, gapMs: 510 }))).toMatchObject([near({ 'IOPS Total': 999 })]);
  },
);

test('jobs are assumed to overlap, and that is said, unless their times tell', async () => {
  expect(await totals({ ...logs(1, 1000), ...logs(2, 500, { direction: 1 }) })).toMatchObject([
    { 'IOPS Read': 1000, 'IOPS Write': 500, Notes: expect.stringContaining('assumed to overlap') },
  ]);
  const timed = { ...logs(1, 1000, { startMs: 1.7e12 }), ...logs(2, 500, { startMs: 1.7e12 + 6100 }) };
  expect(await totals(timed)).toMatchObject([{ 'IOPS Total': 1000 }, { 'IOPS Total': 500 }]);
});

test('a mean latency needs submission too', async () => {
  const completion = { ...logs(1, 100), 'x_clat.1.log': rows(1e6) };
  expect(await totals(completion)).toMatchObject([{ 'Avg Latency Total': null }]);
  expect(await totals({ ...completion, 'x_slat.1.log': rows(5e5) })).toMatchObject([
    { 'Avg Latency Total': 1.5 },
  ]);
});

// Bin 896 is the first of group 14, which begins at 2^19 of the version's unit.
test.each([
  [1856, 896, 0.528],
  [464, 224, 0.541],
  [1216, 896, 528],
])('a histogram log of %i bins gives rates and percentiles of completion', async (binCount, bin, ms) => {
  const log = histogramLog(
    [1000, 2000, 4000].map((timeMs) => [timeMs, 1, { [bin]: timeMs > 2000 ? 400 : 200 }]),
    binCount,
  );
  const [total] = await totals({ 'x_clat_hist.1.log': log });
  expect(total).toMatchObject({
    'IOPS Write': 200,
    'MB/sec Total': 0.8192,
    Warnings: expect.stringContaining('completion-latency'),
  });
  expect(total['50th Percentile Total'] / ms).toBeCloseTo(1, 1.5);
});

test("a histogram log's percentiles are judged once the other logs show that submission is slight", async () => {
  const files = {
    'x_clat_hist.1.log': histogramLog(
      [1000, 2000].map((timeMs) => [timeMs, 0, { 896: 100 }]),
      1856,
    ),
    'x_clat.1.log': rows(528_000),
    'x_lat.1.log': rows(530_000),
  };
  expect(await totals(files)).toMatchObject([
    { 'Avg Latency Total': 0.53, Warnings: expect.not.stringContaining('completion') },
  ]);
});
