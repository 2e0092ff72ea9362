import { sumOf } from '../../../model/sum.js';
import { meanBytes } from '../../../model/workload/shape.js';
import type { Workload } from '../../../model/workload/workload.js';
import { MAPPING_UNIT_BYTES, rewritesInOrder } from '../../../model/workload/write-pattern.js';

/** A stream that writes, and the size of the range that it writes to. */
export interface Writer {
  /** Its place among the load's jobs. */
  index: number;
  workload: Workload;
  rangeBytes: number;
}

/** With this much flash behind each byte that is rewritten, collection costs only a few percent. */
const MOST_EXTENT_PER_RANGE = 3;

/** The bytes of host writes that use up one byte of flash. */
export function bytesPerFlashByte(workload: Workload): number {
  return rewritesInOrder(workload) ? 1 : Math.min(1, meanBytes(workload, 'write') / MAPPING_UNIT_BYTES);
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
  return workloads.length === 1 && rewritesInOrder(workloads[0]!) ? [] : writers;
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
