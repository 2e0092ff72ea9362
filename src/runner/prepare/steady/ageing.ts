import { sumOf } from '../../../model/sum.js';
import { MIB } from '../../../model/units.js';
import { meanBytes } from '../../../model/workload/shape.js';
import type { Workload } from '../../../model/workload/workload.js';
import { readsSteerWrites, rewritesInOrder } from '../../../model/workload/write-pattern.js';
import { bytesPerFlashByte, limitedWriteBytesPerSecond, type Writer } from './writers.js';

/** A writer's pattern at full speed. Its `ioLimitBytes` is what it must write at least. */
export interface AgeingStream {
  index: number;
  workload: Workload;
  writeBytes: number;
}

const MOST_EXTENTS = 4;
/** Streams are aged in the proportions in which they will write, up to this ratio. */
const WIDEST_RATIO = 8;
const FULL_SPEED_DEPTH = 16;
const MOST_DEPTH_PER_STREAM = 64;
const MOST_DEPTH = 512;
const MOST_BYTES_IN_FLIGHT = 128 * MIB;

/** Each writer's expected share of the written bytes, with 1 for the slowest. */
function relativeRates(writers: readonly Writer[]): number[] {
  const limits = writers.map(({ workload }) => limitedWriteBytesPerSecond(workload));
  const allLimited = !limits.includes(undefined);
  const weights = writers.map(({ workload }, index) => {
    if (allLimited) return limits[index]!;
    // Beside a stream that runs free, one that is held back counts as the slowest.
    if (workload.rateLimit || workload.think) return Number.MIN_VALUE;
    return workload.queueDepth * meanBytes(workload, 'write') * workload.writePercentage;
  });
  const shares = weights.map((weight) => Math.max(1 / WIDEST_RATIO, weight / Math.max(...weights)));
  return shares.map((share) => share / Math.min(...shares));
}

/** Whether something else could turn the drive over much faster than these. */
export function isSlow(writers: readonly Writer[]): boolean {
  if (writers.length === 0) return false;
  const heldBack = writers.some(
    ({ workload }) =>
      workload.writePercentage < 50 || workload.rateLimit || workload.think || workload.flushEveryWrites,
  );
  const depth = sumOf(writers, ({ workload }) => workload.queueDepth);
  return heldBack || depth < FULL_SPEED_DEPTH || Math.max(...relativeRates(writers)) > 2;
}

function bytesToWrite(writers: readonly Writer[], extentBytes: number, leastBytes: number): number[] {
  const rates = relativeRates(writers);
  const onePassOfSlowest = sumOf(writers, ({ rangeBytes }, index) => rangeBytes * rates[index]!);
  const total = Math.max(leastBytes, Math.min(MOST_EXTENTS * extentBytes, onePassOfSlowest));
  const whole = (passes: number): number =>
    total > leastBytes ? Math.round(passes) : Math.ceil(passes - 1e-6);
  return writers.map(({ workload, rangeBytes }, index) => {
    const passes = Math.max(1, (rates[index]! * total) / onePassOfSlowest);
    // Whole passes leave a sequential stream's oldest data at the start of its range, where the test begins.
    return rangeBytes * (rewritesInOrder(workload) ? whole(passes) : passes * bytesPerFlashByte(workload));
  });
}

/** Without reads, unless they steer the writes: then the job passes over them. */
function mixOf(workload: Workload): Pick<Workload, 'writePercentage' | 'trimPercentage'> {
  const { writePercentage: writes, trimPercentage: trims } = workload;
  if (readsSteerWrites(workload))
    return { writePercentage: Math.max(1, writes), trimPercentage: Math.min(98, trims) };
  // Trims keep their ratio to writes, up to three to one: beyond that the range stays nearly empty either way.
  const writePercentage = Math.max(25, Math.round((100 * writes) / (writes + trims)));
  return { writePercentage, trimPercentage: 100 - writePercentage };
}

function atFullSpeed(workload: Workload, queueDepth: number, writeBytes: number): Workload {
  const { rateLimit, think, flushEveryWrites, threads, cpus, ...pattern } = workload;
  const mix = mixOf(workload);
  const ios = Math.ceil((writeBytes * 100) / mix.writePercentage / workload.blockSizeBytes);
  return {
    ...pattern,
    ...mix,
    queueDepth,
    arrivals: 'even',
    writeThrough: false,
    verify: false,
    ioLimitBytes: ios * workload.blockSizeBytes,
  };
}

/** The writers' patterns at full speed, in the proportions in which they will write. */
export function planAgeing(
  writers: readonly Writer[],
  extentBytes: number,
  leastBytes: number,
): AgeingStream[] {
  const bytes = bytesToWrite(writers, extentBytes, leastBytes);
  // A busy drive serves streams in proportion to their depths, so these depths end them at about the same time.
  const ios = writers.map(({ workload }, index) => bytes[index]! / meanBytes(workload, 'write'));
  const depthPerIo = Math.min(
    MOST_DEPTH_PER_STREAM / Math.max(...ios),
    MOST_DEPTH / sumOf(ios, (count) => count),
    MOST_BYTES_IN_FLIGHT / sumOf(writers, ({ workload }, index) => ios[index]! * workload.blockSizeBytes),
  );
  return writers.map(({ index, workload }, place) => ({
    index,
    writeBytes: bytes[place]!,
    workload: atFullSpeed(workload, Math.max(1, Math.round(ios[place]! * depthPerIo)), bytes[place]!),
  }));
}
