import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  BUCKET_COUNT,
  bucketMidpointNs,
  bucketOf,
  histogramPercentileNs,
  mergeHistograms,
  packHistogram,
} from '../../../src/model/results/histogram.js';

const latency = fc.double({ min: 0, max: 41.99, noNaN: true }).map((bits) => Math.floor(2 ** bits));

function histogramOf(latencies) {
  const dense = new Float64Array(BUCKET_COUNT);
  for (const ns of latencies) dense[bucketOf(ns)]++;
  return packHistogram(dense);
}

test("a bucket's midpoint is within 0.4% of every latency in it, from 1 ns to over an hour", () => {
  const edges = Array.from({ length: 41 }, (_, bit) => [2 ** (bit + 1) - 1, 2 ** (bit + 1)]).flat();
  const close = (ns) => Math.abs(bucketMidpointNs(bucketOf(ns)) - ns) <= 0.004 * ns;
  fc.assert(fc.property(latency, close), { seed: 1, numRuns: 5000, examples: edges.map((ns) => [ns]) });
});

test('percentiles of merged histograms agree with an exact sort of all the latencies', () => {
  const latencies = fc.array(latency, { minLength: 1, maxLength: 300, size: 'max' });
  fc.assert(
    fc.property(latencies, latencies, fc.integer({ min: 1, max: 1000 }), (first, second, perMille) => {
      const sorted = [...first, ...second].sort((a, b) => a - b);
      const exact = sorted[Math.ceil((sorted.length * perMille) / 1000) - 1];
      const merged = mergeHistograms([histogramOf(first), histogramOf(second)]);
      expect(Math.abs(histogramPercentileNs(merged, perMille / 10) - exact)).toBeLessThanOrEqual(
        0.004 * exact,
      );
    }),
    { seed: 2, numRuns: 200 },
  );
});

test('one slow I/O in a thousand is beyond three nines, and within four', () => {
  const histogram = histogramOf([...Array(999).fill(100), 200]);
  expect([99.9, 99.99].map((percent) => histogramPercentileNs(histogram, percent))).toEqual([100, 200]);
});

test('an empty histogram has no percentile', () => {
  expect(histogramPercentileNs(histogramOf([]), 50)).toBeUndefined();
});
