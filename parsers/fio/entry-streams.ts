// One entry of a report as streams, and whether it ran to its end.
import type { StreamResult } from '../../src/model/results/stream-result.js';
import { parseSeconds, parseSize } from '../../src/model/units.js';
import { DIRECTIONS, type Workload } from '../../src/model/workload/workload.js';
import { amountOf, endedEarly } from '../tool-result.js';
import { jobFigures, secondsOf } from './json-job.js';
import { isOn, modeOf, optionValue, statedWorkload, totalOf } from './json-workload.js';
import type { FioEntry, FioReport } from './report.js';

export const nameOf = ({ jobname, hostname }: FioEntry): string =>
  hostname ? `${hostname}: ${jobname}` : jobname;

/** A writer's reads check its writes, unless group_reporting has added a reader to it. */
export function onlyVerifies({ options, read, write }: FioEntry, format: FioReport['format']): boolean {
  if (!options || !/^(rand)?write$/.test(modeOf(options)) || !read?.io_bytes || !write?.io_bytes)
    return false;
  // Text echoes no `verify`, but has options only where all of the entry's jobs are alike.
  if (format === 'text') return true;
  const method = options.verify ?? options.verify_pattern ?? '0';
  return !/^(0|none)$/.test(method) && options.do_verify !== '0' && read.io_bytes <= 1.01 * write.io_bytes;
}

function workloadOf(
  entry: FioEntry,
  threads: number,
  meanBytes: number,
  format: FioReport['format'],
): Partial<Workload> {
  if (!entry.options) return {};
  const workload = statedWorkload(entry.options, threads, meanBytes);
  const { writePercentage = 50, trimPercentage = 0 } = workload;
  const shares = {
    read: 100 - writePercentage - trimPercentage,
    write: writePercentage,
    trim: trimPercentage,
  };
  if (DIRECTIONS.some((direction) => entry[direction]?.io_bytes && shares[direction] === 0)) return {};
  if (format === 'JSON') return workload;
  // Text states neither the mix nor whether the I/O was direct.
  const mixed = /rw$/.test(modeOf(entry.options));
  return { ...workload, direct: undefined, ...(mixed && { writePercentage: undefined }) };
}

/** Under group_reporting a reader and a writer may have run for different times, and then each has its own rate. */
function byDuration(stream: StreamResult, entry: FioEntry): StreamResult[] {
  const active = DIRECTIONS.filter((direction) => stream[direction]);
  if (active.every((direction) => entry[direction]!.runtime >= 990 * stream.seconds)) return [stream];
  return active.map((direction) => ({
    name: `${stream.name}: ${direction}s`,
    workload: {},
    seconds: entry[direction]!.runtime / 1000,
    [direction]: stream[direction],
    ...(direction === 'write' && { flushes: stream.flushes, flushLatency: stream.flushLatency }),
  }));
}

/** None when the job did no I/O. `namesakes` counts the entries of this name, which `numjobs` makes. */
export function entryStreams(
  whole: FioEntry,
  namesakes: number,
  format: FioReport['format'],
): StreamResult[] {
  const verifies = onlyVerifies(whole, format);
  const entry = verifies ? { ...whole, read: undefined, mixed: undefined } : whole;
  const figures = jobFigures(entry);
  if (!figures) return [];
  const threads = Math.max(1, Math.round((amountOf(entry.options?.numjobs) ?? 1) / namesakes));
  // Under group_reporting, one entry can sum unlike jobs and echo only the first. `job_runtime` sums all their times.
  const unlikeJobs = !verifies && (entry.job_runtime ?? 0) / 1000 / figures.seconds > threads + 0.5;
  const meanBytes = totalOf(figures, 'bytes') / totalOf(figures, 'ios');
  const workload = unlikeJobs ? {} : workloadOf(entry, threads, meanBytes, format);
  const stream = { name: nameOf(entry), workload, ...figures };
  const only = DIRECTIONS.find(
    (direction) => entry.options && modeOf(entry.options).replace(/^rand/, '') === direction,
  );
  if (stream.undivided && only && workload.threads && !entry.options?.verify)
    return [{ ...stream, [only]: stream.undivided, undivided: undefined }];
  return byDuration(stream, entry);
}

/** How a job fell short of its plan. Some versions do not echo `time_based`, so it is not always certain. */
export function shortfall(
  entry: FioEntry,
  movedBytes: number,
): { certain: boolean; detail: string } | undefined {
  const { options = {}, steadystate } = entry;
  if (steadystate?.attained || options.number_ios !== undefined) return undefined;
  const seconds = secondsOf(entry);
  const plannedSeconds = optionValue(options.runtime, parseSeconds) || undefined;
  const plannedBytes = optionValue(options.io_size ?? options.size, parseSize);
  const timeBased = isOn(options.time_based) && plannedSeconds !== undefined;
  const shortOfTime = plannedSeconds !== undefined && endedEarly(seconds, plannedSeconds);
  const shortOfBytes = plannedBytes !== undefined && movedBytes < 0.95 * plannedBytes;
  if (plannedSeconds === undefined)
    return shortOfBytes
      ? { certain: false, detail: `fio moved ${movedBytes} of ${plannedBytes} bytes` }
      : undefined;
  if (!shortOfTime || (!timeBased && plannedBytes !== undefined && !shortOfBytes)) return undefined;
  return { certain: timeBased, detail: `fio ran for ${seconds} of ${plannedSeconds} s` };
}
