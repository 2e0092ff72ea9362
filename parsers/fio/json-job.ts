// One entry of fio's `jobs` as a stream.
import { InputError } from '../../src/model/errors.js';
import { BUCKET_COUNT, bucketOf, type Histogram, packHistogram } from '../../src/model/results/histogram.js';
import type { DirectionResult, Latency, StreamResult } from '../../src/model/results/stream-result.js';
import { KIB } from '../../src/model/units.js';
import { DIRECTIONS } from '../../src/model/workload/workload.js';
import { amountOf } from '../tool-result.js';
import type { FioDirection, FioJob, FioLatency } from './json-document.js';

/** fio 2 keys its bins by index (stat.c, plat_idx_to_val); fio 3 by the latency itself. */
function binMidpoint(index: number, groupBits: number): number {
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

/** All figures come from one kind of latency: completion if only that has percentiles, else the total. */
function latencyOf(direction: FioDirection, ios: number): Latency | undefined {
  const unitNs = (direction.lat_ns ?? direction.clat_ns) ? 1 : 1000;
  const measured = [direction.lat_ns ?? direction.lat, direction.clat_ns ?? direction.clat].filter(
    (kind): kind is FioLatency & { mean: number } => Boolean(kind?.mean),
  );
  const kind = measured.find(({ percentile = {} }) => Object.values(percentile).some(Boolean)) ?? measured[0];
  if (!kind) return undefined;
  return {
    minNs: kind.min * unitNs,
    maxNs: kind.max * unitNs,
    sumNs: kind.mean * unitNs * ios,
    histogram: histogramOf(kind.bins ?? {}, unitNs),
    percentiles: Object.entries(kind.percentile ?? {}).flatMap(([key, value]) => {
      const percent = amountOf(key);
      return percent && value > 0 ? [{ percent, ns: value * unitNs }] : [];
    }),
  };
}

function directionResult(direction: FioDirection | undefined): DirectionResult | undefined {
  if (!direction?.io_bytes || direction.runtime < 1) return undefined;
  const ios = direction.total_ios ?? (direction.iops * direction.runtime) / 1000;
  // `io_bytes` held KiB until `io_kbytes` appeared beside it.
  const bytes = direction.io_bytes * (direction.io_kbytes === undefined ? KIB : 1);
  return ios > 0 ? { ios, bytes, latency: latencyOf(direction, ios) } : undefined;
}

/** Undefined when the job did no I/O. */
export function jobFigures(
  job: FioJob,
  fileName: string,
): Omit<StreamResult, 'name' | 'workload'> | undefined {
  if (job.mixed && !job.write) {
    throw new InputError(
      `${fileName} counts reads and writes together. Run fio without unified_rw_reporting, or with it set to both.`,
    );
  }
  const [read, write, trim] = DIRECTIONS.map((direction) => directionResult(job[direction]));
  if (!read && !write && !trim) return undefined;
  return {
    seconds: Math.max(...DIRECTIONS.map((direction) => job[direction]?.runtime ?? 0)) / 1000,
    read,
    write,
    trim,
  };
}
