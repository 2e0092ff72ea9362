import { KIB } from '../../model/units.js';
import type { NativeJob } from './native-load.js';

/** Each is a JavaScript worker, with some 10 MB of memory and a tenth of a second to start. */
export const MAX_THREADS = 256;
/** At the latency of a fast drive, a depth of 16 is some 250,000 IOPS, which leaves one thread well short of busy. */
const DEPTH_PER_THREAD = 16;
/** Half of the largest io_uring. */
const MAX_THREAD_DEPTH = 16_384;
/** From this size on, one thread outruns any drive, and more would only disorder a sequential stream. */
const LARGE_BLOCK_BYTES = 64 * KIB;

export interface Machine {
  cores: number;
  /** The memory that a load's `verify` may take. */
  ledgerBytes: number;
  /** For the streams that name none of their own. */
  cpus?: readonly number[];
  preferredCpus?: readonly number[];
}

/** Of its other fields, only whether it has them matters. */
type ThreadJob = Pick<NativeJob, 'workload'> & Partial<Record<'feed' | 'record' | 'readsBack', unknown>>;

export interface ThreadPlan {
  cpus?: readonly number[];
  lanes: { job: number; thread: number; depth: number }[];
}

function threadCount(job: ThreadJob, coresEach: number, synchronous: boolean): number {
  const { workload, feed, record, readsBack } = job;
  const { queueDepth, threads, accessPattern, blockSizeBytes, think, flushEveryWrites } = workload;
  // Only one thread keeps a trace's order.
  if (feed && !readsBack) return 1;
  if (synchronous) return queueDepth;
  if (threads !== undefined) return threads;
  // Think time and flushes count per thread, and must not depend on the machine.
  if (feed || record || think || flushEveryWrites) return 1;
  if (accessPattern === 'sequential' && blockSizeBytes >= LARGE_BLOCK_BYTES) return 1;
  return Math.max(1, Math.min(Math.ceil(queueDepth / DEPTH_PER_THREAD), coresEach));
}

function depthOf({ lanes }: ThreadPlan): number {
  return lanes.reduce((sum, { depth }) => sum + depth, 0);
}

/** Threads for the jobs that share their CPUs, priority and polling. While there are cores to spare, every lane has its own. */
function planGroup(
  members: readonly [number, ThreadJob][],
  machine: Machine,
  synchronous: boolean,
  firstCpu: number,
): ThreadPlan[] {
  const pinned = members[0]![1].workload.cpus ?? machine.cpus;
  const cores = Math.min(MAX_THREADS, (pinned ?? machine.preferredCpus)?.length ?? machine.cores);
  const counts = members.map(([, job]) => threadCount(job, Math.floor(cores / members.length), synchronous));
  const laneCount = counts.reduce((sum, count) => sum + count, 0);
  const totalDepth = members.reduce((sum, [, job]) => sum + job.workload.queueDepth, 0);
  const wanted = Math.max(cores, ...counts, Math.ceil(totalDepth / MAX_THREAD_DEPTH));
  const threads = Array.from(
    { length: synchronous ? laneCount : Math.min(laneCount, wanted) },
    (_, index): ThreadPlan => ({
      // A preference is a set for the scheduler to choose from, or runs side by side would all take its first CPU.
      cpus: pinned ? [pinned[(firstCpu + index) % pinned.length]!] : machine.preferredCpus,
      lanes: [],
    }),
  );
  for (const [member, [job, { workload }]] of members.entries()) {
    const count = counts[member]!;
    const leastBusy = threads.toSorted((a, b) => depthOf(a) - depthOf(b));
    for (let thread = 0; thread < count; thread++) {
      const depth = Math.floor(workload.queueDepth / count) + (thread < workload.queueDepth % count ? 1 : 0);
      leastBusy[thread]!.lanes.push({ job, thread, depth: synchronous ? 1 : depth });
    }
  }
  return threads;
}

export function planThreads(
  jobs: readonly ThreadJob[],
  machine: Machine,
  synchronous: boolean,
): ThreadPlan[] {
  const groups = new Map<string, [number, ThreadJob][]>();
  for (const [index, job] of jobs.entries()) {
    const { cpus = machine.cpus, priority, poll = false } = job.workload;
    const key = JSON.stringify([cpus, priority, poll]);
    groups.set(key, [...(groups.get(key) ?? []), [index, job]]);
  }
  // Groups on the same CPUs go on taking them in turn.
  const taken = new Map<string, number>();
  return [...groups.values()].flatMap((members) => {
    const cpus = String(members[0]![1].workload.cpus ?? machine.cpus);
    const firstCpu = taken.get(cpus) ?? 0;
    const threads = planGroup(members, machine, synchronous, firstCpu);
    taken.set(cpus, firstCpu + threads.length);
    return threads;
  });
}
