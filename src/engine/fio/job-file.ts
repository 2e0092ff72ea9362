import { IoFault } from '../../model/errors.js';
import { roundDown } from '../../model/units.js';
import { deriveSeed } from '../../model/workload/seed.js';
import type { Workload } from '../../model/workload/workload.js';
import type { Job } from '../engine.js';
import { threadCount, threadCpus } from '../external/threads.js';
import { coversEvenly, type FioOptions, workloadOptions } from './workload-options.js';

export interface JobFileSettings {
  ioengine: string;
  extraLines: readonly string[];
  cpus?: readonly number[];
}

export interface JobFileRequest {
  jobs: readonly Job[];
  /** For each job, as `spellPath` gives it. */
  fileNames: readonly string[];
  seconds: number;
  /** Read back, with the same seeds, what these jobs wrote. */
  verifying: boolean;
}

export const LOG_STEM = 'series';
const YEAR_SECONDS = 365 * 86_400;

/** Undefined for a path that fio would expand, cut short or split: it treats `$`, `;`, `#` and more specially. */
export function spellPath(path: string): string | undefined {
  const plain =
    process.platform === 'win32' ? /^[\w .,:+@()~\\/-]{0,200}\w$/ : /^\/[\w .,:+@()~/-]{0,200}\w$/;
  return plain.test(path) ? path.replaceAll(':', '\\:') : undefined;
}

/** A synchronous engine has one I/O in flight for each thread. */
export function fioThreads(workload: Workload, ioengine?: string): number {
  return ioengine === 'psync' ? workload.queueDepth : threadCount(workload);
}

/** fio checks that an I/O starts within `size`, but not always that it ends there. */
function rangeOf({ name, workload, region }: Job, thread: number, threads: number): FioOptions {
  const { blockSizeBytes, blockSizes, alignmentBytes, strideBytes, accessPattern } = workload;
  const sequential = accessPattern === 'sequential';
  const lengthBytes = roundDown(region.lengthBytes / (sequential ? threads : 1), blockSizeBytes);
  const stepBytes = sequential ? (strideBytes ?? blockSizeBytes) : alignmentBytes;
  const size = lengthBytes - (!blockSizes && stepBytes % blockSizeBytes === 0 ? 0 : blockSizeBytes);
  // To fio, a size of 0 means the whole file.
  if (size < blockSizeBytes)
    throw new IoFault(`The range of ${name} is too small for fio. Give it more space, or fewer threads.`, {
      cause: 'generator-failed',
      stream: name,
    });
  return { offset: region.offsetBytes + (sequential ? thread * lengthBytes : 0), size };
}

function lines(options: FioOptions): string[] {
  return Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
}

/** A section for each thread, and a reporting group for each stream. No text of the user's is in it but the paths. */
export function jobFile(
  { jobs, fileNames, seconds, verifying }: JobFileRequest,
  settings: JobFileSettings,
): string {
  const { ioengine } = settings;
  const global = lines({
    ioengine,
    thread: 1,
    allow_file_create: 0,
    fallocate: 'none',
    fadvise_hint: 0,
    exitall_on_error: 1,
    refill_buffers: 1,
    // Otherwise older versions draw the same offsets whatever the seed.
    randrepeat: 0,
    random_generator: 'tausworthe64',
    runtime: seconds < YEAR_SECONDS ? `${Math.max(1, Math.round(seconds * 1000))}ms` : YEAR_SECONDS,
    group_reporting: 1,
    lat_percentiles: 1,
    clat_percentiles: 0,
    write_bw_log: LOG_STEM,
    write_iops_log: LOG_STEM,
    log_avg_msec: 1000,
  });
  const cpus = threadCpus(jobs, ({ workload }) => fioThreads(workload, ioengine), settings.cpus);
  const sections = jobs.flatMap((job, index) =>
    cpus[index]!.map((cpu, thread, { length: threads }) => {
      const { queueDepth, ioLimitBytes, blockSizeBytes } = job.workload;
      const iodepth = Math.floor((queueDepth + threads - 1 - thread) / threads);
      const share = iodepth / queueDepth;
      const workload = verifying
        ? {
            ...job.workload,
            writePercentage: 0,
            rateLimit: undefined,
            think: undefined,
            flushEveryWrites: undefined,
            flushAtEnd: undefined,
          }
        : job.workload;
      const options = lines({
        new_group: thread === 0 ? 1 : undefined,
        filename: fileNames[index],
        ...rangeOf(job, thread, threads),
        ...(ioLimitBytes === undefined
          ? { time_based: 1 }
          : { io_size: Math.max(blockSizeBytes, Math.floor(ioLimitBytes * share)) }),
        iodepth,
        randseed: deriveSeed(job.seed, thread),
        cpus_allowed: cpu,
        ...workloadOptions(workload, share),
        ...(verifying && { do_verify: 1, verify_fatal: 1 }),
        // A queueing engine stops reading after one range's worth, whatever io_size says.
        ...(verifying && !coversEvenly(workload) && { ioengine: 'psync', iodepth: 1, hipri: undefined }),
      });
      return [`[stream-${index + 1}]`, ...options];
    }),
  );
  return [['[global]', ...global, ...settings.extraLines], ...sections]
    .map((section) => `${section.join('\n')}\n`)
    .join('\n');
}
