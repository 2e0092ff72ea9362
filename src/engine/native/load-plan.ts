import { InputError } from '../../model/errors.js';
import { formatBlockSize, formatBytes } from '../../model/units.js';
import type { PlacementRoute } from '../../model/workload/region.js';
import type { Job } from '../engine.js';
import { createSharedCounters } from '../requests/request-source.js';
import { grainBytes } from '../requests/sizes.js';
import type { NvmeNamespace } from './backend.js';
import type { NativeJob, NativeLoad } from './native-load.js';
import type { BackendTraits } from './platform.js';
import { sharedIntegers } from './shared/arrays.js';
import { createLedger, type Ledger } from './shared/ledger.js';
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
  // The page cache would drop a write's tag, and passthrough would go behind the cache's back.
  const reaches = route.mechanism === 'write-hint' || (workload.direct && region.kind === 'block');
  return reaches ? { route, tag } : undefined;
}

function ledgerOf({ workload, region, readsBack }: NativeJob, budgetBytes: number): Ledger | undefined {
  if (readsBack || !workload.verify) return readsBack;
  return createLedger(region.lengthBytes, grainBytes(workload), budgetBytes);
}

function namespaceOf(
  { region }: Job,
  backend: BackendTraits,
  route?: PlacementRoute,
): NvmeNamespace | undefined {
  if (route && 'passthroughPath' in route) return route;
  const namespace = backend.namespaceAt?.(region.path);
  return typeof namespace === 'string' ? undefined : namespace;
}

function planStream(
  job: NativeJob,
  threads: number,
  load: NativeLoad,
  backend: BackendTraits,
  machine: Machine,
): StreamPlan {
  const { name, workload, region, seed, feed, record } = job;
  if (region.lengthBytes < workload.blockSizeBytes && !feed) {
    throw new InputError(
      `${name}: its range of ${formatBytes(region.lengthBytes)} holds no ${formatBlockSize(workload.blockSizeBytes)} block. Use a larger target or smaller blocks.`,
    );
  }
  const ringRecords = Math.max(MIN_RING_RECORDS, RING_RECORDS >> Math.ceil(Math.log2(load.jobs.length)));
  const placement = placementOf(job, load.placement);
  const verifying = load.jobs.filter((other) => other.workload.verify).length;
  return {
    name,
    workload,
    region,
    seed,
    order: job.order,
    threads,
    counters: createSharedCounters(),
    lanesLeft: sharedIntegers(1).fill(threads),
    placement,
    namespace: namespaceOf(job, backend, placement?.route),
    feed: feed && { ring: createRecordRing(ringRecords), keepTiming: feed.keepTiming },
    recording: record && createRecordRing(ringRecords),
    ledger: ledgerOf(job, machine.ledgerBytes / verifying),
    readsBack: job.readsBack !== undefined,
    costless: job.costless === true,
  };
}

export function planLoad(
  load: NativeLoad,
  backend: BackendTraits,
  machine: Machine,
  originSeconds: number,
): LoadPlan {
  const threads = planThreads(load.jobs, machine, backend.synchronous);
  const allLanes = threads.flatMap(({ lanes }) => lanes);
  const streams = load.jobs.map((job, index): LoadPlan['streams'][number] => ({
    plan: planStream(job, allLanes.filter((lane) => lane.job === index).length, load, backend, machine),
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
