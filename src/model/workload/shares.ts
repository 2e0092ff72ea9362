import type { Stream, Workload } from './workload.js';

/** Streams that name their shares may overlap, so they need the target in one piece. Others get a piece each. */
export function regionCount(streams: readonly Stream[]): number {
  return streams.some(({ workload }) => workload.share !== undefined) ? 1 : streams.length;
}

/** The bytes after which a stream ends, once its range is known. */
export function ioLimitOf(workload: Workload, rangeBytes: number): number | undefined {
  const { ioLimitBytes, ioLimitPercent = 100, blockSizeBytes } = workload;
  if (ioLimitBytes !== Infinity) return ioLimitBytes;
  const blocks = Math.floor(rangeBytes / blockSizeBytes);
  return Math.max(1, Math.floor((blocks * ioLimitPercent) / 100)) * blockSizeBytes;
}

/** It has a start or an end of its own, so a measurement cannot join it while it runs. */
export function hasOwnCourse(workload: Workload): boolean {
  const { ioLimitBytes, delaySeconds, runSeconds, flushAtEnd } = workload;
  return ioLimitBytes !== undefined || runSeconds !== undefined || !!delaySeconds || !!flushAtEnd;
}

/** For preconditioning and warm-up: a stream's own start and end belong to the measurement. */
export function endless(workload: Workload): Workload {
  const { ioLimitBytes, ioLimitPercent, delaySeconds, runSeconds, flushAtEnd, ...rest } = workload;
  return rest;
}
