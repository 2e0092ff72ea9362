import type { FigureName } from '../../model/results/columns.js';
import { latencyOf } from '../../model/results/figures.js';
import { histogramPercentileNs } from '../../model/results/histogram.js';
import type { StreamResult } from '../../model/results/stream-result.js';
import { sumOf } from '../../model/sum.js';
import { percentileOf } from '../figures/metrics.js';
import { percentileRangeNs } from '../figures/noise.js';

export const TAILS = (['Total', 'Read', 'Write', 'Flush'] as const).flatMap((scope) =>
  ([2, 3, 4] as const).map((nines) => `${nines}-nines Percentile ${scope}` as const),
);

/** How far chance could move a percentile each way, on the log scale. It is lopsided at the edge of a stall. */
export type TailReaches = Partial<Record<FigureName, { down: number; up: number }>>;

/** Rare enough for thousands of comparisons. */
const DEVIATIONS = 4;

/** The I/Os that are queued together share a stall, so they count as one sample. */
export function tailReaches(streams: readonly StreamResult[]): TailReaches {
  const reaches: TailReaches = {};
  const depth = Math.max(
    1,
    sumOf(streams, ({ workload }) => workload.queueDepth ?? 1),
  );
  for (const metric of TAILS) {
    const { percent, scope } = percentileOf(metric)!;
    const { histogram } = latencyOf(streams, scope);
    if (!histogram) continue;
    const samples = sumOf(histogram.counts, (count) => count) / depth;
    const [low, high] = percentileRangeNs(histogram, percent, samples, DEVIATIONS);
    const middle = histogramPercentileNs(histogram, percent);
    if (low && middle && high)
      reaches[metric] = { down: Math.log(middle / low), up: Math.log(high / middle) };
  }
  return reaches;
}
