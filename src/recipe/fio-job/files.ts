// A job file's files become shares of the target. Jobs that have one file in fio have one share here, and may overlap.
import { sumOf } from '../../model/sum.js';
import { formatBytes, MIB } from '../../model/units.js';
import type { Amount } from '../../model/workload/spelling.js';
import type { WorkloadOptions } from '../options/stream-options.js';
import type { TargetFacts } from '../program.js';
import { type Extent, extentOf, hasOwnSize, keptApart } from './extent.js';
import type { Job } from './job.js';
import type { Pattern } from './pattern.js';

/** One of a job's `numjobs`, or a part of one. */
export interface Clone {
  job: Job;
  pattern: Pattern;
  /** From 0. */
  number: number;
  verifies: boolean;
  /** Its part of the job's bytes. */
  fraction: number;
}

export type Place = Pick<WorkloadOptions, 'share' | 'offset' | 'offsetAlignment' | 'size' | 'ioSize'>;

/** Such a job is written for `fio --filename=DEVICE`: it could not make a file, or would have no use for an offset. */
function expectsDevice({ job, verifies }: Clone): boolean {
  if (job.has('filename') || job.has('directory') || job.has('filename_format')) return false;
  return job.has('offset_increment') || (!verifies && (job.has('offset') || !hasOwnSize(job)));
}

/** Names are only compared, so a variable in one need not be set. */
function fileNamesOf(clones: readonly Clone[]): string[] {
  const onDevice = clones.some(expectsDevice);
  return clones.map(({ job, number, verifies }) => {
    const shared = onDevice && (!verifies || job.has('offset_increment'));
    const format = job.written('filename_format') ?? (shared ? '' : '$jobname.$jobnum');
    const made = format
      .replaceAll('$jobname', () => `${job.name}@${job.at.line}`)
      .replaceAll('$jobnum', `${number}`);
    return `${job.written('directory') ?? ''}/${job.written('filename') ?? made}`;
  });
}

const endBytes = ({ offset, size }: Extent): number => offset.bytes + (size.bytes ?? 0);

/** Undefined unless it is a percentage alone. */
function endPercent({ offset, size }: Extent): number | undefined {
  return offset.bytes > 0 || size.bytes ? undefined : Math.min(100, offset.percent + (size.percent ?? 100));
}

const spellPercent = (percent: number): string => `${Number(percent.toFixed(12))}%`;

function spell({ bytes, percent }: Amount, scale = 1): string | number | undefined {
  const part = percent ? spellPercent(Math.min(percent * scale, scale > 1 ? 100 : Infinity)) : undefined;
  return part && bytes ? `${part}+${bytes}` : (part ?? (bytes || undefined));
}

export interface FileLayout {
  places: Place[];
  /** fio leaves what lies beyond its jobs unwritten, which is spare flash to the drive. So do we. */
  percentUsed: number | undefined;
}

/** Undefined when the target is too small. */
export function layOutFiles(clones: readonly Clone[], target: TargetFacts): FileLayout | undefined {
  const names = fileNamesOf(clones);
  const files = [...new Set(names)];
  const shareBytes = target.capacityBytes / files.length;
  const isDisk = files.length === 1 && (target.kind === 'disk' || target.kind === 'simulated');
  const extents = clones.map(({ job, pattern, number, verifies }) => {
    const extent = extentOf(job, pattern, number, { bytes: shareBytes, isDisk });
    return verifies && clones.some((other) => other.job === job && other.number > 0)
      ? keptApart(job, extent)
      : extent;
  });

  const fileBytes = files.map(
    (file) =>
      Math.ceil(Math.max(...extents.filter((_, index) => names[index] === file).map(endBytes)) / MIB) * MIB,
  );
  const fitsShares = target.capacityBytes === 0 || extents.every((extent) => endBytes(extent) <= shareBytes);
  // Files of unequal sizes may fit end to end where they do not fit equal shares.
  const allSized = extents.every(({ offset, size }) => size.bytes && offset.percent === 0);
  const neededBytes = allSized ? sumOf(fileBytes, (bytes) => bytes) : files.length * Math.max(...fileBytes);
  if (!fitsShares && (!allSized || neededBytes > target.capacityBytes)) {
    const { job } = clones[names.indexOf(files[fileBytes.indexOf(Math.max(...fileBytes))]!)]!;
    job.refuse(
      ['size', 'filesize', 'offset_increment'].find((name) => job.has(name)) ?? 'offset',
      `this needs ${formatBytes(neededBytes)}${files.length > 1 ? ` for ${files.length} files` : ''}, and the target has ${formatBytes(target.capacityBytes)}. Make it smaller or, for a directory, give --size ${neededBytes / MIB}M.`,
    );
    return undefined;
  }

  const usedPercent = Math.max(...extents.map((extent) => endPercent(extent) ?? 100));
  const inOnePiece = files.length < clones.length || !fitsShares || clones.length > target.maxStreams;
  const places = extents.map(({ offset, size, ioSize }, index): Place => {
    const [file, { job, fraction }] = [files.indexOf(names[index]!), clones[index]!];
    const packedBytes = fitsShares ? 0 : sumOf(fileBytes.slice(0, file), (bytes) => bytes);
    return {
      share: !inOnePiece ? undefined : fitsShares ? `${file + 1}/${files.length}` : 'all',
      offset: spell({ ...offset, bytes: packedBytes + offset.bytes }, 100 / usedPercent),
      offsetAlignment: offset.percent > 0 ? job.number('offset_align') || undefined : undefined,
      size: spell(size, 100 / usedPercent),
      ioSize:
        ioSize &&
        spell({
          bytes: Math.ceil((ioSize.bytes ?? 0) * fraction),
          percent: (ioSize.percent ?? 0) * fraction,
        }),
    };
  });
  return { places, percentUsed: usedPercent < 100 ? usedPercent : undefined };
}
