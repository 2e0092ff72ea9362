import { z } from 'zod';
import { BUCKET_COUNT, bucketMidpointNs } from './histogram-buckets.js';

export * from './histogram-buckets.js';

export const histogramSchema = z
  .object({
    buckets: z
      .array(
        z
          .int()
          .min(0)
          .max(BUCKET_COUNT - 1),
      )
      .describe('Indexes of the buckets in use, ascending.'),
    counts: z.array(z.number().nonnegative()).describe('I/Os in each of those buckets.'),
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

export function mergeHistograms(histograms: readonly Histogram[]): Histogram {
  if (histograms.length === 1) return histograms[0]!;
  const dense = new Float64Array(BUCKET_COUNT);
  for (const { buckets, counts } of histograms) {
    buckets.forEach((bucket, index) => (dense[bucket]! += counts[index]!));
  }
  return packHistogram(dense);
}

/** Nearest rank: the smallest latency that at least `percent` of the I/Os did not exceed. */
export function histogramPercentileNs({ buckets, counts }: Histogram, percent: number): number | undefined {
  const total = counts.reduce((sum, count) => sum + count, 0);
  // The factor keeps 99.9% of 1000 at rank 999, where the product in floating point is a hair above.
  const rank = Math.max(1, Math.ceil(((total * percent) / 100) * (1 - 1e-14)));
  let seen = 0;
  for (const [index, count] of counts.entries()) {
    seen += count;
    if (seen >= rank) return bucketMidpointNs(buckets[index]!);
  }
  return undefined;
}
