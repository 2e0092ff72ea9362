import { KIB } from '../units.js';
import { isInOrder } from './shape.js';
import { directionPercent, type Stream, type Workload } from './workload.js';

/** Drives map 4 KiB or more at a time, so a smaller write uses up as much flash as one of this size. */
export const MAPPING_UNIT_BYTES = 4 * KIB;

/** The pattern of streams that leave the drive as they found it. */
export const NO_WRITES = 'no writes';

/** These say how fast one stream writes, not where. A setting that is not listed makes another pattern. */
const PACE: readonly string[] = [
  ...['queueDepth', 'threads', 'cpus', 'rateLimit', 'arrivals', 'think', 'priority', 'poll'],
  ...['flushEveryWrites', 'writeThrough'],
];
const COURSE: readonly string[] = [
  ...['ioLimitBytes', 'ioLimitPercent', 'delaySeconds', 'runSeconds', 'flushAtEnd', 'invalidate', 'verify'],
];

export const changesDrive = ({ writePercentage, trimPercentage }: Workload): boolean =>
  writePercentage + trimPercentage > 0;

/** It rewrites every block of its range in turn, so flash blocks die whole. Reads among its writes leave gaps. */
export function rewritesInOrder(workload: Workload): boolean {
  return isInOrder(workload) && workload.trimPercentage === 0 && !readsSteerWrites(workload);
}

/** Reads that move the stream's place, and so decide where its writes land. */
export function readsSteerWrites(workload: Workload): boolean {
  const { accessPattern, percentRandom = 100, distribution } = workload;
  const drawsFreely =
    accessPattern === 'random' && percentRandom === 100 && distribution?.read.kind !== 'no-repeat';
  return directionPercent(workload, 'read') > 0 && !drawsFreely && !workload.cursorPerDirection;
}

/** Uniform random writes below the mapping unit, as the writes of whole units that they are to the flash. */
export function inWholeUnits(workload: Workload): Workload {
  const { accessPattern, percentRandom, distribution, blockSizes, blockSizeBytes, alignmentBytes } = workload;
  const uniform = accessPattern === 'random' && percentRandom === undefined && !distribution;
  const small = !blockSizes && alignmentBytes === blockSizeBytes && MAPPING_UNIT_BYTES % blockSizeBytes === 0;
  if (!uniform || !small || workload.trimPercentage > 0) return workload;
  return { ...workload, blockSizeBytes: MAPPING_UNIT_BYTES, alignmentBytes: MAPPING_UNIT_BYTES };
}

function essentials(workload: Workload, alone: boolean): object | undefined {
  if (!changesDrive(workload)) return undefined;
  const { writePercentage, trimPercentage } = workload;
  const ignored = alone ? [...PACE, ...COURSE] : COURSE;
  const kept = Object.entries(alone ? inWholeUnits(workload) : workload).filter(
    ([name]) => !ignored.includes(name),
  );
  const pattern: Partial<Workload> = Object.fromEntries(kept.toSorted(([a], [b]) => a.localeCompare(b)));
  if (!alone) return pattern;
  if (rewritesInOrder(workload))
    return { ...pattern, writePercentage: 100, blockSizeBytes: 0, alignmentBytes: 0 };
  if (readsSteerWrites(workload)) return pattern;
  const writeShare = writePercentage / (writePercentage + trimPercentage);
  return { ...pattern, writePercentage: writeShare, trimPercentage: 1 - writeShare };
}

/** Loads with the same pattern bring a drive to the same steady state. */
export function writePattern(streams: readonly Stream[]): string {
  const writers = streams.map(({ workload }) => workload).filter(changesDrive);
  if (writers.length === 0) return NO_WRITES;
  // Among unlike writers, pace decides each one's share of the flash.
  const alike = new Set(writers.map((workload) => JSON.stringify(workload))).size === 1;
  return JSON.stringify(streams.map(({ workload }) => essentials(workload, alike)));
}
