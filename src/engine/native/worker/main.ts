// An I/O thread, from start to end. It never returns to its event loop.
import { parentPort, workerData } from 'node:worker_threads';
import { InputError, IoFault, RunError } from '../../../model/errors.js';
import { MIB } from '../../../model/units.js';
import { BackendUnavailable, type OpenFile } from '../backend.js';
import { currentPlatform } from '../current-platform.js';
import { ORDER, ORDER_TIME } from '../shared/orders.js';
import type { StreamPlan, WorkerMessage, WorkerPlan } from '../shared/plan.js';
import { assembleThread, type ThreadParts } from './assemble.js';
import { checkSize, failedIo, failedOpen, wrongData } from './faults.js';
import { needsPieces } from './pieces.js';
import { rehearse } from './rehearsal.js';

/** The random data that a load's writes take turns at, shared out among its lanes. */
const POOL_BYTES = 16 * MIB;
const MIN_LANE_POOL_BYTES = MIB;
/** The thread is awake for this long before the first I/O is due. */
const BEGIN_SPIN_NS = 300_000;

const plan = workerData as WorkerPlan;
const platform = currentPlatform();
const files: OpenFile[] = [];

function post(message: WorkerMessage): void {
  parentPort!.postMessage(message);
}

function openStream(stream: StreamPlan): void {
  const { workload, region, placement, namespace, feed, readsBack } = stream;
  if (stream.costless) return void files.push(platform.openStandIn({ region, writeThrough: false }));
  const changes = workload.writePercentage + workload.trimPercentage > 0;
  try {
    const file = platform.open({
      region,
      access: changes || readsBack ? 'write' : feed ? 'write-if-allowed' : 'read',
      direct: workload.direct,
      writeThrough: workload.writeThrough,
      random: workload.accessPattern === 'random',
      invalidate: workload.invalidate === true,
      placement,
      namespace,
    });
    files.push(file);
    checkSize(stream, file);
    if (readsBack) platform.evict(file);
  } catch (error) {
    throw failedOpen(stream, error);
  }
}

/** False when the load is stopped before it begins. */
function awaitBeginning({ clock, timekeeper, lanes }: ThreadParts): boolean {
  const { flags, times } = plan.orders;
  for (;;) {
    const revision = Atomics.load(flags, ORDER.revision);
    if (Atomics.load(flags, ORDER.stop) === 1) return false;
    const beginNs = times[ORDER_TIME.beginNs]!;
    clock.read();
    if (revision > 0 && clock.nowNs >= beginNs) {
      timekeeper.tick();
      for (const lane of lanes) lane.begin(beginNs);
      return true;
    }
    Atomics.wait(flags, ORDER.revision, revision, (beginNs - BEGIN_SPIN_NS - clock.nowNs) / 1e6);
  }
}

function messageFor(error: unknown): WorkerMessage {
  if (error instanceof IoFault) return { kind: 'fault', message: error.message, details: error.details };
  if (error instanceof InputError) return { kind: 'bad-input', message: error.message };
  if (error instanceof RunError) return { kind: 'failure', message: error.message };
  if (error instanceof BackendUnavailable) return { kind: 'backend-unavailable', message: error.message };
  throw error;
}

let parts: ThreadParts | undefined;
try {
  // First, so that the buffers come from the memory nearest to the thread's CPU.
  platform.prepareThread(plan.cpus);
  const { priority } = plan.lanes[0]!.stream.workload;
  if (priority) platform.setPriority?.(priority, true);
  for (const { stream } of plan.lanes) openStream(stream);
  parts = assembleThread(plan, {
    platform,
    files,
    poolBytes: Math.max(MIN_LANE_POOL_BYTES, POOL_BYTES / plan.laneCount),
    secondNs: 1e9,
    inPieces: needsPieces(plan),
    onFault(request, verifier) {
      const { stream } = plan.lanes[request.lane]!;
      throw verifier
        ? wrongData(stream, verifier.mismatch(request))
        : failedIo(stream, files[request.lane]!, request, platform);
    },
  });
  rehearse(plan, files, platform);
  // With an empty heap, the little that is allocated from here on never fills it.
  globalThis.gc?.();
  post({ kind: 'ready', features: parts.backend.features });
  if (awaitBeginning(parts)) while (parts.loop.turn());
} catch (error) {
  post(messageFor(error));
  parts?.loop.discardInFlight();
} finally {
  parts?.close();
  for (const file of files) file.close();
}
