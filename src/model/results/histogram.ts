import { z } from 'zod';
import { BUCKET_COUNT, bucketMidpointNs } from './histogram-buckets.js';
import { numberList } from './number-list.js';

export * from './histogram-buckets.js';

export const histogramSchema = z
  .object({
    buckets: numberList(BUCKET_COUNT - 1).describe('Indexes of the buckets in use, ascending.'),
    counts: numberList().describe('I/Os in each of those buckets.'),
  })
  .refine(({ buckets, counts }) => buckets.length === counts.length, 'buckets and counts differ in length');
export type Histogram = z.infer<typeof histogramSchema>;

/** From the fixed-size array that an engine counts in to the stored form. */
export function packHistogram(dense: ArrayLike<number>): Histogram {
  const histogram: Histogram = { buckets: [], counts: [] };
  for (let bucket = 0; bucket < dense.length; bucket++) {
    const count = dense[bucket];
    if (!count) continue;
    histogram.buckets.push(bucket);
    histogram.counts.push(count);
  }
  return histogram;
}

const MERGED = new Float64Array(BUCKET_COUNT);

export function mergeHistograms(histograms: readonly Histogram[]): Histogram {
  if (histograms.length === 1) return histograms[0]!;
  const dense = MERGED.fill(0);
  for (const { buckets, counts } of histograms) {
    for (let index = 0; index < buckets.length; index++) dense[buckets[index]!]! += counts[index]!;
  }
  return packHistogram(dense);
}

/** Nearest rank: the smallest latency that at least `percent` of the I/Os did not exceed. */
export function histogramPercentileNs({ buckets, counts }: Histogram, percent: number): number | undefined {
  let total = 0;
  for (let index = 0; index < counts.length; index++) total += counts[index]!;
  // The factor keeps 99.9% of 1000 at rank 999, where the product in floating point is a hair above.
  const rank = Math.max(1, Math.ceil(((total * percent) / 100) * (1 - 1e-14)));
  let seen = 0;
  for (let index = 0; index < counts.length; index++) {
    seen += counts[index]!;
    if (seen >= rank) return bucketMidpointNs(buckets[index]!);
  }
  return undefined;
}
