import type { Workload } from '../../model/workload/workload.js';
import type { Job } from '../engine.js';

/** In both tools each thread keeps its own pace, cursor and hot spots, so only plain random I/O gets several. */
export function threadCount(workload: Workload): number {
  const { threads, queueDepth, accessPattern, distribution, percentRandom, rateLimit, think, verify } =
    workload;
  if (threads !== undefined) return Math.min(threads, queueDepth);
  const skewed = Object.values(distribution ?? {}).some(({ kind }) => kind !== 'uniform' && kind !== 'zoned');
  const special = percentRandom ?? rateLimit ?? think ?? workload.flushEveryWrites ?? workload.ioLimitBytes;
  if (accessPattern === 'sequential' || skewed || verify || special !== undefined) return 1;
  // StorScore's steps.
  const wanted = queueDepth >= 16 ? 4 : queueDepth >= 4 ? 2 : 1;
  return [4, 2, 1].find((count) => count <= wanted && queueDepth % count === 0)!;
}

/** A CPU for each thread of each job, or none: the stream's own in turn, or else the run's, dealt out across streams. */
export function threadCpus(
  jobs: readonly Job[],
  threadsOf: (job: Job) => number,
  runCpus: readonly number[] = [],
): (number | undefined)[][] {
  let dealt = 0;
  return jobs.map((job) => {
    const { cpus } = job.workload;
    return Array.from({ length: threadsOf(job) }, (_, index) =>
      cpus ? cpus[index % cpus.length] : runCpus[dealt++ % runCpus.length],
    );
  });
}
