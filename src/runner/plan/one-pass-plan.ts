import { sumOf } from '../../model/sum.js';
import { MIB, roundDown } from '../../model/units.js';
import { plainWorkload, type Stream, type Workload } from '../../model/workload/workload.js';
import { changesDrive, MAPPING_UNIT_BYTES, readsSteerWrites } from '../../model/workload/write-pattern.js';
import { type Extent, rangeOf } from './ranges.js';

/** With more spare flash than this a drive hardly collects, and the pass would write more than it saves. */
const MOST_FLASH_PER_DATA = 3;
const DEPTH = 64;
const MOST_BYTES_IN_FLIGHT = 128 * MIB;
/** Writes in flight together may land in any order, so they must be few against the range. */
const MOST_SHARE_IN_FLIGHT = 1 / 128;

export interface OnePassPlan {
  /** One for each share. */
  streams: readonly Stream[];
  /** By stream: what it writes of its share, and how. Absent for one that only reads. */
  writers: ((Extent & { workload: Workload }) | undefined)[];
  /** The part of the layout that the writers leave, which is filled in order. */
  restBytes: number;
  /** The writers' parts together. */
  dataBytes: number;
  /** What they write: all the flash that the rest leaves. */
  writeBytes: number;
}

function writesUniformly(workload: Workload): boolean {
  const { accessPattern, percentRandom = 100, distribution, trimPercentage, direct } = workload;
  const uniform =
    accessPattern === 'random' &&
    percentRandom === 100 &&
    (distribution?.write.kind ?? 'uniform') === 'uniform';
  const reachesAll = workload.alignmentBytes <= Math.max(MAPPING_UNIT_BYTES, workload.blockSizeBytes);
  return uniform && reachesAll && direct && trimPercentage === 0 && !readsSteerWrites(workload);
}

/** What is overwritten as one: the block, unless blocks are small, mixed or overlap each other. */
function pageBytes({ blockSizes, blockSizeBytes, alignmentBytes }: Workload): number {
  const whole = !blockSizes && alignmentBytes === blockSizeBytes && blockSizeBytes % MAPPING_UNIT_BYTES === 0;
  return whole ? blockSizeBytes : MAPPING_UNIT_BYTES;
}

/** Undefined unless the streams write uniformly at random, each over a range of its own and all at one rate. */
export function planOnePass(
  streams: readonly Stream[],
  shareBytes: number,
  sectorBytes: number,
  flashBytes: number,
): OnePassPlan | undefined {
  const workloads = streams.map(({ workload }) => workload);
  const writing = workloads.filter(changesDrive);
  const [first] = writing;
  if (!first || !writesUniformly(first) || workloads.some(({ share }) => share !== undefined))
    return undefined;
  if (new Set(writing.map(({ placement, cpus, ...rest }) => JSON.stringify(rest))).size > 1) return undefined;

  const blockSizeBytes = pageBytes(first);
  const range = rangeOf(streams[workloads.indexOf(first)]!, { lengthBytes: shareBytes, sectorBytes }, false);
  const lengthBytes = roundDown(range.lengthBytes, blockSizeBytes);
  const dataBytes = writing.length * lengthBytes;
  const restBytes = streams.length * shareBytes - dataBytes;
  const flashPerData = (flashBytes - restBytes) / dataBytes;
  if (!(flashPerData <= MOST_FLASH_PER_DATA)) return undefined;

  const inFlightBytes = Math.min(MOST_BYTES_IN_FLIGHT, MOST_SHARE_IN_FLIGHT * dataBytes);
  const depth = Math.min(DEPTH, inFlightBytes / blockSizeBytes);
  const writers = workloads.map((workload) => {
    if (!changesDrive(workload)) return undefined;
    const { compressibility, dedupePercentage, patternHex, placement } = workload;
    return {
      offsetBytes: range.offsetBytes,
      lengthBytes,
      workload: plainWorkload({
        ...{ writePercentage: 100, accessPattern: 'random', blockSizeBytes },
        ...{ compressibility, dedupePercentage, patternHex, placement },
        queueDepth: Math.max(1, Math.floor(depth / writing.length)),
        ioLimitBytes: Math.max(lengthBytes, roundDown(flashPerData * lengthBytes, blockSizeBytes)),
      }),
    };
  });
  const writeBytes = sumOf(writers, (writer) => writer?.workload.ioLimitBytes ?? 0);
  return { streams, writers, restBytes, dataBytes, writeBytes };
}
