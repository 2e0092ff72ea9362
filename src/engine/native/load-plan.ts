import { InputError } from '../../model/errors.js';
import { formatBlockSize, formatBytes } from '../../model/units.js';
import type { PlacementRoute } from '../../model/workload/region.js';
import type { Job } from '../engine.js';
import { createSharedCounters } from '../requests/request-source.js';
import { grainBytes } from '../requests/sizes.js';
import { MAX_THREADS } from './limitations.js';
import type { NativeJob, NativeLoad } from './native-load.js';
import type { BackendTraits } from './platform.js';
import { createLedger, MAX_LEDGER_BLOCKS, type Ledger } from './shared/ledger.js';
import { createAnswers, createOrders, type Orders } from './shared/orders.js';
import type { LanePlan, StreamPlan, WorkerPlan } from './shared/plan.js';
import { createRecordRing } from './shared/record-ring.js';
import { createTally } from './shared/tally.js';
import { planThreads, type Machine } from './thread-plan.js';

/** Records on their way to or from the workers: a quarter of a second at a million IOPS, shared among the jobs. */
const RING_RECORDS = 2 ** 18;
const MIN_RING_RECORDS = 2 ** 14;

/** A load, divided among threads, with the memory that they share. */
export interface LoadPlan {
  orders: Orders;
  workers: WorkerPlan[];
  /** One for each job. */
  streams: { plan: StreamPlan; lanes: LanePlan[]; workers: WorkerPlan[] }[];
}

function placementOf(
  { name, workload, region }: Job,
  route: PlacementRoute | undefined,
): StreamPlan['placement'] {
  const tag = workload.placement;
  if (route === undefined || tag === undefined) return undefined;
  if (tag > route.tags) {
    throw new InputError(
      `${name}: placement ${tag} is beyond this drive's ${route.tags} tags. Use a lower one.`,
    );
  }
  if ('maxTransferBytes' in route && workload.blockSizeBytes > route.maxTransferBytes) {
    throw new InputError(
      `${name}: an NVMe command to this drive moves at most ${formatBlockSize(route.maxTransferBytes)}. Use a smaller blockSize with placement.`,
    );
  }
  // The page cache would drop a write's tag, and passthrough would go behind the cache's back.
  const reaches = route.mechanism === 'write-hint' || (workload.direct && region.kind === 'block');
  return reaches ? { route, tag } : undefined;
}

function ledgerOf({ name, workload, region, readsBack }: NativeJob): Ledger | undefined {
  if (readsBack || !workload.verify) return readsBack;
  const blockBytes = grainBytes(workload);
  if (region.lengthBytes / blockBytes <= MAX_LEDGER_BLOCKS)
    return createLedger(region.lengthBytes, blockBytes);
  throw new InputError(
    `${name}: verify covers at most ${formatBytes(MAX_LEDGER_BLOCKS * blockBytes)} in blocks of ${formatBlockSize(blockBytes)}. Use larger blocks, a smaller size or more streams.`,
  );
}

function planStream(job: NativeJob, threads: number, load: NativeLoad): StreamPlan {
  const { name, workload, region, seed, feed, record } = job;
  if (region.lengthBytes < workload.blockSizeBytes && !feed) {
    throw new InputError(
      `${name}: its range of ${formatBytes(region.lengthBytes)} holds no ${formatBlockSize(workload.blockSizeBytes)} block. Use a larger target or smaller blocks.`,
    );
  }
  const ringRecords = Math.max(MIN_RING_RECORDS, RING_RECORDS >> Math.ceil(Math.log2(load.jobs.length)));
  return {
    name,
    workload,
    region,
    seed,
    order: job.order,
    threads,
    counters: createSharedCounters(),
    placement: placementOf(job, load.placement),
    feed: feed && { ring: createRecordRing(ringRecords), keepTiming: feed.keepTiming },
    recording: record && createRecordRing(ringRecords),
    ledger: ledgerOf(job),
    readsBack: job.readsBack !== undefined,
  };
}

export function planLoad(
  load: NativeLoad,
  backend: BackendTraits,
  machine: Machine,
  originSeconds: number,
): LoadPlan {
  const threads = planThreads(load.jobs, machine, backend.synchronous);
  if (threads.length > MAX_THREADS) {
    throw new InputError(
      `This test needs ${threads.length} threads on the ${backend.name} backend, and the limit is ${MAX_THREADS}. Lower the streams' ${backend.synchronous ? 'queueDepth' : 'threads'}.`,
    );
  }
  const allLanes = threads.flatMap(({ lanes }) => lanes);
  const streams = load.jobs.map((job, index): LoadPlan['streams'][number] => ({
    plan: planStream(job, allLanes.filter((lane) => lane.job === index).length, load),
    lanes: [],
    workers: [],
  }));
  const orders = createOrders();
  const workers = threads.map(({ cpus, lanes }) => {
    const worker: WorkerPlan = {
      backend: backend.name,
      originSeconds,
      cpus,
      lanes: [],
      workerCount: threads.length,
      laneCount: allLanes.length,
      orders,
      answers: createAnswers(),
    };
    for (const { job, thread, depth } of lanes) {
      const stream = streams[job]!;
      const lane = { stream: stream.plan, thread, depth, tally: createTally(depth) };
      worker.lanes.push(lane);
      stream.lanes.push(lane);
      stream.workers.push(worker);
    }
    return worker;
  });
  return { orders, workers, streams };
}
