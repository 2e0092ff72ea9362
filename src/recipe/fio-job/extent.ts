// Where a job's I/O falls in its file, and how much of it there is. It follows setup_files in fio's filesetup.c.
import { parseFioPercent } from '../../../parsers/fio/numbers.js';
import type { Amount } from '../../model/workload/spelling.js';
import type { Job } from './job.js';
import type { Pattern } from './pattern.js';
import { isTimed } from './schedule.js';

export interface Extent {
  offset: Required<Amount>;
  /** Empty: to the end of the file. */
  size: Amount;
  /** A percentage is of the range. Undefined when the job ends by time alone. */
  ioSize: Amount | undefined;
}

function amountOf(job: Job, name: string, mostPercent = 100): Amount {
  const read = (text: string): Amount =>
    text.endsWith('%')
      ? { percent: parseFioPercent(text, mostPercent) || undefined }
      : { bytes: job.parseSize(name, text) || undefined };
  return job.read(name, read) ?? {};
}

/** Of all the job's files together. Where fio draws their sizes from a range, its middle stands for them. */
function fileBytesOf(job: Job): number | undefined {
  const [low, high = low] =
    job.read('filesize', (text) =>
      (text.startsWith('(') ? [text] : text.split(/[-:]/)).map((part) => job.parseSize('filesize', part)),
    ) ?? [];
  return low ? Math.floor((low + high!) / 2) * (job.number('nrfiles') ?? 1) : undefined;
}

/** Only a job that states its size can make its file. */
export function hasOwnSize(job: Job): boolean {
  return amountOf(job, 'size', Infinity).bytes !== undefined || job.has('filesize');
}

function ioSizeOf(job: Job, { meanBytes }: Pattern, onePass: Amount, rangeBytes: number): Amount | undefined {
  const loops = job.number('loops') || 1;
  const given = amountOf(job, 'io_size', Infinity);
  const ios = job.number('number_ios');
  const countedBytes = ios ? Math.round(ios * meanBytes) : undefined;
  if (isTimed(job)) return countedBytes ? { bytes: countedBytes } : undefined;
  // A search for the depth goes over its range as often as it needs.
  if (job.seconds('latency_target', 'us') && !ios && !job.has('io_size') && loops === 1) return undefined;
  const { bytes, percent = 0 } = given.bytes || given.percent ? given : onePass;
  if (countedBytes && countedBytes < (bytes ?? (rangeBytes * percent) / 100))
    return { bytes: countedBytes * loops };
  return bytes ? { bytes: bytes * loops } : { percent: percent * loops };
}

export interface FileFacts {
  bytes: number;
  /** A disk keeps its size. A file is made as large as its jobs need. */
  isDisk: boolean;
}

/** `clone` counts from 0. */
export function extentOf(job: Job, pattern: Pattern, clone: number, file: FileFacts): Extent {
  const [start, step] = [amountOf(job, 'offset'), amountOf(job, 'offset_increment')];
  const offset = {
    bytes: (start.bytes ?? 0) + clone * (step.bytes ?? 0),
    percent: (start.percent ?? 0) + clone * (step.percent ?? 0),
  };
  const roomBytes = file.bytes * (1 - offset.percent / 100) - offset.bytes;
  const fileBytes = fileBytesOf(job);
  let size = amountOf(job, 'size', Infinity);
  let onePass: Amount = { percent: 100 };

  if (fileBytes !== undefined && size.percent === undefined) {
    if (size.bytes && size.bytes < fileBytes) onePass = { bytes: size.bytes };
    size = { bytes: Math.max(0, fileBytes - offset.bytes) };
  } else if (size.percent !== undefined && size.percent > 100) {
    job.warn(
      'size',
      `this goes over the range ${size.percent / 100} times. fio 3.33 itself takes it for no size.`,
    );
    [onePass, size] = [size, {}];
  }
  if (file.isDisk && size.bytes !== undefined && size.bytes > roomBytes && roomBytes > 0) {
    job.warn(job.has('size') ? 'size' : 'filesize', 'as in fio, the range stops at the end of the disk.');
    size = {};
  }
  const sized = size.bytes !== undefined || (size.percent ?? 100) < 100;
  const rangeBytes = size.bytes ?? Math.min(roomBytes, (file.bytes * (size.percent ?? 100)) / 100);
  // fio starts a strided job's next lap only at the end of the file.
  if (file.isDisk && sized && pattern.strideBytes && onePass.percent)
    onePass = { percent: (onePass.percent * pattern.meanBytes) / pattern.strideBytes };
  return { offset, size, ioSize: ioSizeOf(job, pattern, onePass, rangeBytes) };
}

/** fio lets every clone run on to the end of the file, over the others. Checking their blocks needs them apart. */
export function keptApart(job: Job, extent: Extent): Extent {
  const step = amountOf(job, 'offset_increment');
  if (extent.size.bytes || extent.size.percent || !(step.bytes || step.percent)) return extent;
  job.warn('offset_increment', 'to be verified, each job stays within this much.');
  return { ...extent, size: step };
}
