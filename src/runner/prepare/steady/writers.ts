import { sumOf } from '../../../model/sum.js';
import { KIB } from '../../../model/units.js';
import { isInOrder, meanBytes } from '../../../model/workload/shape.js';
import type { Workload } from '../../../model/workload/workload.js';

/** A stream that writes, and the size of the range that it writes to. */
export interface Writer {
  /** Its place among the load's jobs. */
  index: number;
  workload: Workload;
  rangeBytes: number;
}

/** Drives map 4 KiB or more at a time, so a smaller write uses up as much flash as one of this size. */
const MAPPING_UNIT_BYTES = 4 * KIB;
/** With this much flash behind each byte that is rewritten, collection costs only a few percent. */
const MOST_EXTENT_PER_RANGE = 3;

/** The bytes of host writes that use up one byte of flash. */
export function bytesPerFlashByte(workload: Workload): number {
  return isInOrder(workload) ? 1 : Math.min(1, meanBytes(workload, 'write') / MAPPING_UNIT_BYTES);
}

/** Undefined unless the stream has a rate limit. */
export function limitedWriteBytesPerSecond(workload: Workload): number | undefined {
  const { rateLimit, writePercentage } = workload;
  if (!rateLimit) return undefined;
  const bytesPerUnit = rateLimit.unit === 'ios' ? meanBytes(workload, 'write') : 1;
  return (rateLimit.perSecond * bytesPerUnit * writePercentage) / 100;
}

/**
 * The writers, if they can leave flash blocks partly stale. One stream that rewrites everything in order cannot: its
 * blocks die whole. Beside other streams it can, since their shares were filled together with its own.
 */
export function fragmentingWriters(workloads: readonly Workload[], rangeBytes: readonly number[]): Writer[] {
  const writers = workloads
    .map((workload, index) => ({ index, workload, rangeBytes: rangeBytes[index] ?? 0 }))
    .filter(({ workload, rangeBytes }) => workload.writePercentage > 0 && rangeBytes > 0);
  return workloads.length === 1 && isInOrder(workloads[0]!) ? [] : writers;
}

/**
 * How much must be written to turn the drive over once. Space outside the writers' ranges is spare flash to them,
 * which lengthens a fresh drive's flat start.
 */
export function extentBytes(writers: readonly Writer[], capacityBytes: number): number {
  const written = sumOf(writers, ({ rangeBytes }) => rangeBytes);
  // Trims empty a full drive to its balance only gradually.
  const turns = writers.some(({ workload }) => workload.trimPercentage > 0) ? 2 : 1;
  return turns * Math.min(capacityBytes, MOST_EXTENT_PER_RANGE * written);
}
