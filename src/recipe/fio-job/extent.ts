// Where a job's I/O falls, and how much of it there is. fio's jobs may share a file; our streams each own a share.
import { sumOf } from '../../model/sum.js';
import { formatBytes, MIB, roundDown } from '../../model/units.js';
import type { WorkloadOptions } from '../options/stream-options.js';
import type { Job } from './job.js';

const PLACE_OPTIONS = ['directory', 'filename', 'offset', 'size', 'filesize', 'offset_increment'];

export function cloneCount(job: Job): number {
  const count = job.number('numjobs') ?? 1;
  if (count < 1) throw job.refusal('numjobs', 'give 1 or more.');
  return count;
}

/** How many streams cover the very bytes that each clone of this job does, itself included. */
function overlapCount(job: Job, group: readonly Job[]): number {
  if (!job.has('filename') || (job.written('offset_increment') ?? '0') !== '0') return 1;
  const alike = group.filter((other) =>
    PLACE_OPTIONS.every((name) => other.written(name) === job.written(name)),
  );
  return sumOf(alike, cloneCount);
}

function percentOf(job: Job, name: string): number | undefined {
  return job.text(name)?.endsWith('%') ? job.percent(name) : undefined;
}

/** The extents of the jobs that run together. */
export class Layout {
  readonly #streams: number;
  /** Where sizes are percentages: shares are then laid out over that much of the target. */
  readonly percentUsed: number | undefined;

  constructor(
    private readonly group: readonly Job[],
    private readonly capacityBytes: number,
  ) {
    this.#streams = sumOf(group, cloneCount);
    const relative = group.find((job) => (percentOf(job, 'size') ?? 100) < 100);
    if (!relative || (this.#streams === 1 && relative.has('offset'))) return;
    const [each, other] = new Set(
      group.map((job) => (percentOf(job, 'size') ?? NaN) / overlapCount(job, group)),
    );
    if (other !== undefined)
      throw relative.refusal(
        'size',
        'jobs that run together get equal shares. Give each the same percentage, or bytes.',
      );
    this.percentUsed = Math.min(100, each! * this.#streams);
  }

  #bytes(job: Job, name: string, wholeBytes = this.capacityBytes): number | undefined {
    const percent = percentOf(job, name);
    return percent === undefined ? job.number(name) : roundDown((wholeBytes * percent) / 100, MIB);
  }

  #offset(job: Job): number | undefined {
    const sharesFile = job.has('filename') && this.#streams > 1;
    if (!sharesFile) return this.#bytes(job, 'offset') || undefined;
    job.warn(
      'filename',
      'jobs that run together never overlap here: each gets a share of the target, whatever its offset.',
    );
    return undefined;
  }

  /** The size as fio understands it, unless that is the whole share. */
  #size(job: Job): number | undefined {
    const percent = percentOf(job, 'size');
    if (percent === 100 || (percent !== undefined && this.percentUsed !== undefined)) return undefined;
    return this.#bytes(job, 'size') || job.number('filesize') || undefined;
  }

  #ioSize(
    job: Job,
    sizeBytes: number | undefined,
    blockBytes: number | undefined,
  ): WorkloadOptions['ioSize'] {
    const loops = job.number('loops') ?? 1;
    const overlap = overlapCount(job, this.group);
    const shareBytes = (this.capacityBytes * (this.percentUsed ?? 100)) / 100 / this.#streams;
    const passBytes = sizeBytes ?? roundDown(shareBytes * overlap - (this.#offset(job) ?? 0), MIB);
    const ioBytes = this.#bytes(job, 'io_size', passBytes);
    const ios = job.number('number_ios');
    if (loops > 1 && (ioBytes || ios))
      throw job.refusal('loops', 'put the whole amount in io_size or number_ios instead.');
    if (ios && blockBytes === undefined)
      throw job.refusal('number_ios', 'with mixed block sizes, use io_size.');
    if (job.flag('time_based') && job.seconds('runtime')) return ios ? ios * blockBytes! : undefined;
    // A search for the depth goes over its range as often as it needs.
    if (job.seconds('latency_target', 'us') && !ios && !ioBytes && loops === 1) return undefined;
    if (ios) return Math.min(ios * blockBytes!, ioBytes || passBytes || Infinity);
    return ioBytes || (loops * overlap > 1 && passBytes > 0 ? loops * passBytes : 'range');
  }

  extentOf(job: Job, blockBytes: number | undefined): Pick<WorkloadOptions, 'offset' | 'size' | 'ioSize'> {
    const offset = this.#offset(job);
    const sizeBytes = this.#size(job);
    // Jobs that overlap in fio divide the size, so that the test as a whole covers as much as it did there.
    const overlap = overlapCount(job, this.group);
    const size = sizeBytes && overlap > 1 ? roundDown(sizeBytes / overlap, blockBytes ?? 4096) : sizeBytes;
    const neededBytes = ((offset ?? 0) + (size ?? 0)) * this.#streams;
    if (this.capacityBytes > 0 && neededBytes > this.capacityBytes) {
      throw job.refusal(
        ['size', 'filesize'].find((name) => job.has(name)) ?? 'offset',
        `this needs ${formatBytes(neededBytes)} for ${this.#streams} ${this.#streams === 1 ? 'stream' : 'equal shares'}, and the target has ${formatBytes(this.capacityBytes)}. Make it smaller or, for a directory, give --size ${Math.ceil(neededBytes / MIB)}M.`,
      );
    }
    return { offset, size, ioSize: this.#ioSize(job, sizeBytes, blockBytes) };
  }
}
