import { mean } from 'simple-statistics';
import type { FigureName } from '../../model/results/columns.js';
import { latencyOf } from '../../model/results/figures.js';
import { type Histogram, histogramPercentileNs } from '../../model/results/histogram.js';
import { type Series, sumRuns } from '../../model/results/series.js';
import type { StreamResult } from '../../model/results/stream-result.js';
import { DIRECTIONS } from '../../model/workload/workload.js';
import { percentileOf } from './metrics.js';
import { Z_95 } from './spread.js';

/** Half the width of each figure's 95% confidence interval, as a share of the figure. */
export type Margins = Partial<Record<FigureName, number>>;

const FEWEST_POINTS = 3;
/** A histogram's bucket is up to this far from the latencies in it. */
const BUCKET_ERROR = 0.004;

/** Student's two-sided 95% point, by Fisher's series (Abramowitz and Stegun 26.7.5). */
function studentT(freedom: number): number {
  return Z_95 + 2.3723 / freedom + 2.8225 / freedom ** 2 + 2.5558 / freedom ** 3 + 1.5895 / freedom ** 4;
}

/**
 * Half the 95% interval of a series' mean, as a share of it, by the circular block bootstrap (Politis and Romano,
 * 1992). Blocks keep neighbouring seconds together, since a drive's slow spells last. A resample is a sum of blocks
 * drawn independently, so its variance follows exactly from that of all blocks, and nothing need be drawn.
 */
export function bootstrapMargin(points: readonly number[]): number | undefined {
  const count = points.length;
  const centre = count < FEWEST_POINTS ? 0 : mean(points as number[]);
  if (centre === 0) return undefined;
  const length = Math.floor(Math.sqrt(count));
  let block = 0;
  for (let index = 0; index < length; index++) block += points[index]! - centre;
  let squares = 0;
  for (let start = 0; start < count; start++) {
    squares += block ** 2;
    block += points[(start + length) % count]! - points[start]!;
  }
  const variance = squares / count / length / (count - length);
  // Overlapping blocks are worth one and a half times as many separate ones (Meketon and Schmeiser, 1984).
  const freedom = Math.min(count - 1, 1.5 * (count / length - 1));
  return (studentT(freedom) * Math.sqrt(variance)) / centre;
}

/** The series of every direction of these streams, added up. There is none unless each has one. */
export function totalSeries(streams: readonly StreamResult[]): Series | undefined {
  const parts = streams
    .flatMap((stream) => DIRECTIONS.map((each) => stream[each]))
    .filter((part) => part?.ios);
  const all = parts.map((part) => part?.series).filter((series) => series !== undefined);
  if (all.length === 0 || all.length < parts.length) return undefined;
  const intervalSeconds = Math.max(...all.map((series) => series.intervalSeconds));
  if (all.some((series) => !Number.isInteger(intervalSeconds / series.intervalSeconds))) return undefined;
  function added(key: 'ios' | 'bytes' | 'latencySumNs'): number[] {
    const total: number[] = [];
    for (const series of all) {
      sumRuns(series[key] ?? [], intervalSeconds / series.intervalSeconds).forEach(
        (value, index) => (total[index] = (total[index] ?? 0) + value),
      );
    }
    return total;
  }
  const timed = all.every((series) => series.latencySumNs);
  const latencySumNs = timed ? added('latencySumNs') : undefined;
  return { intervalSeconds, ios: added('ios'), bytes: added('bytes'), latencySumNs };
}

/** The latencies at the ranks that lie so many deviations of a binomial count below and above a percentile's. */
export function percentileRangeNs(
  histogram: Histogram,
  percent: number,
  samples: number,
  deviations: number,
): (number | undefined)[] {
  const reach = deviations * Math.sqrt((percent * (100 - percent)) / samples);
  return [Math.max(0, percent - reach), Math.min(100, percent + reach)].map((each) =>
    histogramPercentileNs(histogram, each),
  );
}

/** How far a percentile moves when its rank moves by the 95% range of a binomial count. */
function samplingMargin(streams: readonly StreamResult[], percent: number, ios: number): number {
  const { histogram } = latencyOf(streams, 'Total');
  if (!histogram) return 0;
  const [low, high] = percentileRangeNs(histogram, percent, ios, Z_95);
  return Math.max(BUCKET_ERROR, low && high ? Math.log(high / low) / 2 : 0);
}

/** The noise of the rates and the mean latency, and of those percentiles of `Total` that are among `metrics`. */
export function marginsOf(streams: readonly StreamResult[], metrics: readonly FigureName[] = []): Margins {
  const series = totalSeries(streams);
  const iops = series && bootstrapMargin(series.ios);
  if (!series || iops === undefined) return {};
  const meanLatencies = series.latencySumNs
    ?.map((ns, index) => ns / series.ios[index]!)
    .filter(Number.isFinite);
  // At a fixed depth, latency moves as the rate does.
  const latency = (meanLatencies && bootstrapMargin(meanLatencies)) ?? iops;
  const margins: Margins = {
    'IOPS Total': iops,
    'MB/sec Total': bootstrapMargin(series.bytes),
    'Avg Latency Total': latency,
  };
  const ios = series.ios.reduce((total, value) => total + value, 0);
  for (const metric of metrics) {
    const percentile = percentileOf(metric);
    if (percentile?.scope === 'Total')
      margins[metric] = Math.max(latency, samplingMargin(streams, percentile.percent, ios));
  }
  return margins;
}
