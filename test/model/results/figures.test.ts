import { expect, test } from 'vitest';
import { streamFigures, testFigures } from '../../../src/model/results/figures.js';

/** Below 256 ns each nanosecond has its own bucket, so these figures are exact. */
const io = (ios, ns) => ({
  ios,
  bytes: ios * 4096,
  latency: { minNs: ns, maxNs: ns, sumNs: ios * ns, histogram: { buckets: [ns], counts: [ios] } },
});
const fast = { name: 'fast', workload: {}, seconds: 10, read: io(990, 100) };
const slow = { name: 'slow', workload: {}, seconds: 10, write: io(10, 200) };

test('a total sums its streams, and takes percentiles from the merged histograms', () => {
  expect(streamFigures([fast, slow])).toMatchObject({
    'IOPS Total': 100,
    'IOPS Read': 99,
    'MB/sec Total': 0.4096,
    'MiB/sec Total': 0.390625,
    'Avg Latency Total': 0.000101,
    '50th Percentile Total': 0.0001,
    '2-nines Percentile Total': 0.0001,
    '3-nines Percentile Total': 0.0002,
  });
});

test('what was not measured is absent, never 0', () => {
  expect(Object.keys(streamFigures([fast])).filter((name) => /Write|Trim/.test(name))).toEqual([]);
  expect(testFigures({ status: 'failed', streams: [fast] })).toEqual({});
});

test("another tool's stated percentiles are never merged", () => {
  const stated = (ns) => ({
    ...fast,
    read: { ios: 1, bytes: 1, latency: { percentiles: [{ percent: 50, ns }] } },
  });
  expect(streamFigures([stated(1e6)])['50th Percentile Total']).toBe(1);
  expect(streamFigures([stated(1e6), stated(3e6)])['50th Percentile Total']).toBeUndefined();
});
