// A workload in fio's words. What cannot be said is refused beforehand, in limitations.ts.
import { sumOf } from '../../model/sum.js';
import { meanBytes } from '../../model/workload/shape.js';
import {
  type Direction,
  directionPercent,
  DIRECTIONS,
  type Distribution,
  type SizeMix,
  type Workload,
} from '../../model/workload/workload.js';

/** An undefined value leaves the option out. */
export type FioOptions = Record<string, string | number | undefined>;

const PRIORITY_CLASSES = { realtime: 1, 'best-effort': 2, idle: 3 };

export function activeDirections(workload: Workload): Direction[] {
  return DIRECTIONS.filter((direction) => directionPercent(workload, direction) > 0);
}

function modeOf(workload: Workload): string {
  const directions = activeDirections(workload);
  const mode = directions.length > 1 ? 'rw' : directions[0]!;
  if (workload.accessPattern === 'random') return `rand${mode}`;
  const skipBytes = (workload.strideBytes ?? workload.blockSizeBytes) - workload.blockSizeBytes;
  return skipBytes > 0 ? `${mode}:${skipBytes}` : mode;
}

export function sizeRange(mix: SizeMix): [min: number, max: number] {
  if (mix.kind === 'range') return [mix.minBytes, mix.maxBytes];
  const sizes = mix.sizes.map(({ bytes }) => bytes);
  return [Math.min(...sizes), Math.max(...sizes)];
}

function sizeOptions({ blockSizes, blockSizeBytes }: Workload): FioOptions {
  if (!blockSizes) return { bs: blockSizeBytes };
  const mixes = DIRECTIONS.map((direction) => blockSizes[direction]);
  const splits = mixes.flatMap((mix) => (mix.kind === 'split' ? [mix.sizes] : []));
  return splits.length < mixes.length
    ? { bsrange: mixes.map((mix) => sizeRange(mix).join('-')).join(',') }
    : {
        bssplit: splits
          .map((sizes) => sizes.map(({ bytes, percent }) => `${bytes}/${percent}`).join(':'))
          .join(','),
      };
}

export function spellDistribution(distribution: Distribution): string {
  if (distribution.kind === 'uniform' || distribution.kind === 'no-repeat') return distribution.kind;
  if (distribution.kind === 'zoned')
    return `zoned:${distribution.zones.map(({ accessPercent, rangePercent }) => `${accessPercent}/${rangePercent}`).join(':')}`;
  const { kind, center } = distribution;
  const value =
    kind === 'zipf'
      ? distribution.theta
      : kind === 'pareto'
        ? distribution.power
        : distribution.deviationPercent;
  return `${kind}:${value}${center === undefined ? '' : `:${center}`}`;
}

/** Whether a verifying writer goes through its range in passes, so that reading one pass back checks all that it wrote. */
export function coversEvenly({ accessPattern, distribution }: Workload): boolean {
  return (
    accessPattern === 'sequential' || ['uniform', 'no-repeat'].includes(distribution?.write.kind ?? 'uniform')
  );
}

/** One distribution serves all directions. fio documents zones by direction, but 3.33 fails to parse them. */
function distributionOptions(workload: Workload): FioOptions {
  const distribution =
    workload.accessPattern === 'random' ? workload.distribution?.[activeDirections(workload)[0]!] : undefined;
  if (!distribution || distribution.kind === 'uniform') return { norandommap: Number(!workload.verify) };
  if (distribution.kind === 'no-repeat') return { norandommap: 0 };
  return { norandommap: 1, random_distribution: spellDistribution(distribution) };
}

/** The stream's rate limit as I/Os a second in one direction. */
export function limitIops(workload: Workload, direction: Direction): number {
  const { unit, perSecond } = workload.rateLimit!;
  const share = (of: Direction): number => directionPercent(workload, of) / 100;
  const bytesPerIo = sumOf(DIRECTIONS, (each) => share(each) * meanBytes(workload, each));
  return share(direction) * (unit === 'ios' ? perSecond : perSecond / bytesPerIo);
}

/** fio limits each direction of each thread by itself. For Poisson arrivals it divides bytes by the smallest size. */
function rateOptions(workload: Workload, share: number): FioOptions {
  const { rateLimit, arrivals, blockSizes } = workload;
  if (!rateLimit) return {};
  const rates = DIRECTIONS.map((direction) => {
    const bytesPerIo =
      arrivals === 'poisson' && blockSizes
        ? sizeRange(blockSizes[direction])[0]
        : meanBytes(workload, direction);
    return Math.ceil(limitIops(workload, direction) * bytesPerIo * share - 1e-6);
  });
  return { rate: rates.join(','), rate_process: arrivals === 'poisson' ? 'poisson' : undefined };
}

/** The options of one thread, which carries `share` of its stream. */
export function workloadOptions(workload: Workload, share: number): FioOptions {
  const { think, verify, compressibility, writePercentage } = workload;
  const random = workload.accessPattern === 'random';
  return {
    rw: modeOf(workload),
    rwmixwrite: activeDirections(workload).length > 1 ? writePercentage : undefined,
    percentage_random: random ? workload.percentRandom : undefined,
    ...sizeOptions(workload),
    blockalign: random ? workload.alignmentBytes : undefined,
    ...distributionOptions(workload),
    direct: Number(workload.direct),
    sync: workload.writeThrough ? 'dsync' : undefined,
    buffer_compress_percentage: compressibility || undefined,
    buffer_compress_chunk: compressibility ? 4096 : undefined,
    dedupe_percentage: workload.dedupePercentage || undefined,
    ...rateOptions(workload, share),
    thinktime: think && `${Math.round(think.seconds * 1e6)}us`,
    thinktime_blocks: think?.burstIos,
    fdatasync: workload.flushEveryWrites,
    end_fsync: workload.flushAtEnd ? 1 : undefined,
    buffer_pattern: workload.patternHex && `0x${workload.patternHex}`,
    prioclass: workload.priority && PRIORITY_CLASSES[workload.priority.class],
    prio: workload.priority?.level,
    hipri: workload.poll ? 1 : undefined,
    // Blocks are stamped here and read back by a later run. Two writes in flight to one block could tear it.
    ...(verify && { verify: 'crc32c', do_verify: 0, verify_state_save: 0, serialize_overlap: 1 }),
  };
}
