import { z } from 'zod';

// Log-linear buckets: values below 256 ns have one each, and every doubling above that has 128.
// A bucket's midpoint is therefore within 0.4% of anything in it. This layout is part of the results format.
const SUB_BUCKET_BITS = 7;
const SUB_BUCKETS = 1 << SUB_BUCKET_BITS;
/** 2^42 ns is 73 minutes. Longer latencies share the last bucket; the maximum stays exact. */
const TOP_BIT = 42;
export const BUCKET_COUNT = (TOP_BIT - SUB_BUCKET_BITS + 1) * SUB_BUCKETS;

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

/** The bucket of a whole number of nanoseconds below 2^31, in integer arithmetic alone. */
export function bucketOfSmall(latencyNs: number): number {
  if (latencyNs < SUB_BUCKETS) return latencyNs;
  const shift = 31 - Math.clz32(latencyNs) - SUB_BUCKET_BITS;
  return (shift << SUB_BUCKET_BITS) + (latencyNs >> shift);
}

export function bucketOf(latencyNs: number): number {
  if (latencyNs < 2 ** 31) return bucketOfSmall(latencyNs | 0);
  if (latencyNs >= 2 ** TOP_BIT) return BUCKET_COUNT - 1;
  return bucketOfSmall((latencyNs / 2 ** 16) | 0) + 16 * SUB_BUCKETS;
}

export function bucketMidpointNs(bucket: number): number {
  const shift = Math.max(0, (bucket >> SUB_BUCKET_BITS) - 1);
  const width = 2 ** shift;
  return (bucket - shift * SUB_BUCKETS) * width + (width - 1) / 2;
}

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
