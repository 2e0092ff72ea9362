// What an answer's chart needs of a test beyond its figures.
import { latencyOf } from '../../model/results/figures.js';
import { bucketMidpointNs } from '../../model/results/histogram.js';
import type { TestResult } from '../../model/results/results.js';
import { sumRuns } from '../../model/results/series.js';
import { sumOf } from '../../model/sum.js';
import { totalSeries } from '../figures/noise.js';

export interface Drawn {
  /** The bytes moved in each of a few hundred equal times, as a share of the space in use. */
  course?: { seconds: number; shares: number[]; bytesPerShare: number };
  /** Percent of the I/Os, by the number of their bin. */
  latencies?: Map<number, number>;
}

const MOST_POINTS = 400;
const BINS_PER_DECADE = 8;

export const binMilliseconds = (bin: number): number =>
  Number((10 ** (bin / BINS_PER_DECADE) / 1e6).toPrecision(2));

export function drawnOf({ answer, streams, partitionBytes }: TestResult): Drawn | undefined {
  const series = answer?.chart === 'course' && totalSeries(streams);
  if (series && partitionBytes) {
    const merged = Math.max(1, Math.ceil(series.bytes.length / MOST_POINTS));
    const shares = sumRuns(series.bytes, merged).map((bytes) => bytes / partitionBytes);
    return { course: { seconds: merged * series.intervalSeconds, shares, bytesPerShare: partitionBytes } };
  }
  const histogram = answer?.chart === 'latencies' && latencyOf(streams, 'Total').histogram;
  if (!histogram) return undefined;
  const latencies = new Map<number, number>();
  const ios = sumOf(histogram.counts, (count) => count);
  for (const [index, bucket] of histogram.buckets.entries()) {
    const bin = Math.round(BINS_PER_DECADE * Math.log10(Math.max(1, bucketMidpointNs(bucket))));
    latencies.set(bin, (latencies.get(bin) ?? 0) + (100 * histogram.counts[index]!) / ios);
  }
  return { latencies };
}
