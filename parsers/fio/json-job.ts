// One entry of fio's `jobs` as a stream.
import { BUCKET_COUNT, bucketOf, type Histogram, packHistogram } from '../../src/model/results/histogram.js';
import { percentileNs } from '../../src/model/results/latency.js';
import type { DirectionResult, Latency, StreamResult } from '../../src/model/results/stream-result.js';
import { KIB } from '../../src/model/units.js';
import { DIRECTIONS } from '../../src/model/workload/workload.js';
import { amountOf } from '../tool-result.js';
import type { FioDirection, FioJob, FioLatency } from './json-document.js';

export const SECTIONS = [...DIRECTIONS, 'mixed'] as const;

/** fio 2 keys its bins by index (stat.c, plat_idx_to_val); fio 3 by the latency itself. */
export function binMidpoint(index: number, groupBits: number): number {
  const groupSize = 2 ** groupBits;
  if (index < 2 * groupSize) return index;
  const width = 2 ** (Math.floor(index / groupSize) - 1);
  return (groupSize + (index % groupSize) + 0.5) * width;
}

function histogramOf(bins: Record<string, number>, unitNs: number): Histogram | undefined {
  const groupBits = bins.FIO_IO_U_PLAT_BITS;
  const dense = new Float64Array(BUCKET_COUNT);
  for (const [key, count] of Object.entries(bins)) {
    const value = amountOf(key);
    if (value !== undefined)
      dense[bucketOf((groupBits ? binMidpoint(value, groupBits) : value) * unitNs)]! += count;
  }
  const histogram = packHistogram(dense);
  return histogram.buckets.length > 0 ? histogram : undefined;
}

/** Submission matters where it takes more than this share of an I/O's usual time. */
const MOST_SUBMISSION_SHARE = 0.1;

export function submissionMatters(
  meanSubmission: number,
  meanTotal: number,
  medianCompletion = Infinity,
): boolean {
  return meanSubmission > MOST_SUBMISSION_SHARE * Math.min(meanTotal, medianCompletion + meanSubmission);
}

function distributionOf(kind: FioLatency | undefined, unitNs: number): Latency | undefined {
  const histogram = histogramOf(kind?.bins ?? {}, unitNs);
  const percentiles = Object.entries(kind?.percentile ?? {}).flatMap(([key, value]) => {
    const percent = amountOf(key);
    return percent && value > 0 ? [{ percent, ns: value * unitNs }] : [];
  });
  return histogram || percentiles.length > 0 ? { histogram, percentiles } : undefined;
}

function latencyFrom(kind: FioLatency | undefined, unitNs: number, ios: number): Latency | undefined {
  if (!kind?.mean) return undefined;
  const [minNs, maxNs, sumNs] = [kind.min, kind.max, kind.mean * ios].map((value) => value * unitNs);
  return { minNs, maxNs, sumNs, ...distributionOf(kind, unitNs) };
}

/** Total latency. By default fio has percentiles only of completion, which begins when submission has ended. */
function latencyOf(direction: FioDirection, ios: number): Latency | undefined {
  const { slat_ns, clat_ns, lat_ns } = direction;
  const unitNs = (lat_ns ?? clat_ns) ? 1 : 1000;
  const total = latencyFrom(lat_ns ?? direction.lat, unitNs, ios);
  if (total?.percentiles) return total;
  const completion = latencyFrom(clat_ns ?? direction.clat, unitNs, ios);
  if (!completion) return total;
  const submissionSumNs = total
    ? total.sumNs! - completion.sumNs!
    : ((slat_ns ?? direction.slat)?.mean ?? 0) * unitNs * ios;
  const sumNs = completion.sumNs! + submissionSumNs;
  const matters = submissionMatters(submissionSumNs / ios, sumNs / ios, percentileNs(completion, 50));
  return {
    ...completion,
    // With disable_lat, only the means of the two parts add up.
    ...(total ?? { sumNs, ...(matters && { minNs: undefined, maxNs: undefined }) }),
    completionOnly: (matters && completion.percentiles !== undefined) || undefined,
  };
}

function directionResult(direction: FioDirection | undefined): DirectionResult | undefined {
  if (!direction?.io_bytes || direction.runtime < 1) return undefined;
  const ios = direction.total_ios ?? (direction.iops * direction.runtime) / 1000;
  // `io_bytes` held KiB until `io_kbytes` appeared beside it.
  const bytes = direction.io_bytes * (direction.io_kbytes === undefined ? KIB : 1);
  return ios > 0 ? { ios, bytes, latency: latencyOf(direction, ios) } : undefined;
}

/** `N` came late. Before it, `total_ios` counted only fsync, and fdatasync was counted among the short reads. */
function flushFigures({ sync, read }: FioJob): Pick<StreamResult, 'flushes' | 'flushLatency'> {
  if (!sync?.lat_ns?.mean) return {};
  const flushes = [sync.lat_ns.N, sync.total_ios, read?.short_ios].find(Boolean);
  return flushes ? { flushes, flushLatency: latencyFrom(sync.lat_ns, 1, flushes) } : {};
}

/** Undefined when the job did no I/O. */
export function jobFigures(job: FioJob): Omit<StreamResult, 'name' | 'workload'> | undefined {
  const [read, write, trim] = DIRECTIONS.map((direction) => directionResult(job[direction]));
  // With unified_rw_reporting=both, only the sum's latency is sound: 3.33 gives it no bytes.
  const undivided = (read ?? write ?? trim) ? undefined : directionResult(job.mixed);
  if (!read && !write && !trim && !undivided) return undefined;
  const all = job.mixed && !undivided ? latencyOf(job.mixed, 1) : undefined;
  return {
    seconds: secondsOf(job),
    ...{ read, write, trim, undivided, ...flushFigures(job) },
    statedLatency: all && { all: { percentiles: all.percentiles, completionOnly: all.completionOnly } },
  };
}

export function secondsOf(job: FioJob): number {
  return Math.max(...SECTIONS.map((section) => job[section]?.runtime ?? 0)) / 1000;
}
