// Apart from histogram.ts, so that I/O threads need not load zod.

// Log-linear buckets: values below 256 ns have one each, and every doubling above that has 128.
// A bucket's midpoint is therefore within 0.4% of anything in it. This layout is part of the results format.
const SUB_BUCKET_BITS = 7;
const SUB_BUCKETS = 1 << SUB_BUCKET_BITS;
/** 2^42 ns is 73 minutes. Longer latencies share the last bucket; the maximum stays exact. */
const TOP_BIT = 42;
export const BUCKET_COUNT = (TOP_BIT - SUB_BUCKET_BITS + 1) * SUB_BUCKETS;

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
