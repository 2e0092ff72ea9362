import type { Forecast } from '../engine/engine.js';
import { isInOrder, meanBytes } from '../model/workload/shape.js';
import { staleShare } from '../model/workload/steady-profile.js';
import type { Workload } from '../model/workload/workload.js';
import { rewritesInOrder } from '../model/workload/write-pattern.js';
import { BLOCK_BYTES, PAGE_BYTES } from './flash.js';
import type { SimulatorSettings } from './settings.js';

/** What the simulation costs on a present-day core, roughly. */
const REAL_SECONDS_PER_IO = 100e-9;
const REAL_SECONDS_PER_PAGE = 20e-9;
const REAL_SECONDS_PER_TICK = 5e-6;

/** A stream's mean I/O. */
interface Demand {
  workload: Workload;
  serviceSeconds: number;
  bytes: number;
  writeBytes: number;
  writePages: number;
  flashBytes: number;
}

/** Fitted to the simulator's long runs: how much of a sequential mix's head start in staleness a collector can use. */
const SEQUENTIAL_MIX_EXPONENT = 0.65;

/**
 * Collecting the oldest block has a formula. Choosing among blocks of n writes each is like having 1/2n more flash
 * (Desnoyers, SYSTOR 2012), and a sequential mix is like having more still.
 */
function amplification(workload: Workload, flashPerData: number, { collector }: SimulatorSettings): number {
  if (rewritesInOrder(workload)) return 1;
  const writeBytes = meanBytes(workload, 'write');
  const writesPerBlock = BLOCK_BYTES / Math.max(PAGE_BYTES, writeBytes);
  if (writesPerBlock <= 1) return 1;
  const choice = collector === 'oldest' ? 1 : 1 + 0.5 / writesPerBlock;
  const pageShare =
    1 - (1 - Math.min(0.999, workload.writePercentage / 100)) ** Math.max(1, PAGE_BYTES / writeBytes);
  const order =
    isInOrder(workload) && pageShare > 0 ? -Math.log1p(-Math.min(0.999, pageShare)) / pageShare : 1;
  return Math.max(1, 1 / staleShare(flashPerData * choice * order ** SEQUENTIAL_MIX_EXPONENT) / choice);
}

function demandOf(workload: Workload, flashPerData: number, settings: SimulatorSettings): Demand {
  const { read, write, iops, speed } = settings;
  const [writes, trims] = [workload.writePercentage / 100, workload.trimPercentage / 100];
  const reads = 1 - writes - trims;
  const [readBytes, writeBytes] = [meanBytes(workload, 'read'), meanBytes(workload, 'write')];
  // A small write joins the one before it in the cache, if it follows on from that.
  const joins = isInOrder(workload) ? writes * Math.max(0, 1 - writeBytes / PAGE_BYTES) : 0;
  const flashBytes = (1 - joins) * Math.max(PAGE_BYTES, writeBytes);
  const movedBytes = flashBytes * (amplification(workload, flashPerData, settings) - 1);
  const readSeconds = Math.max(1 / iops, Math.max(PAGE_BYTES, readBytes) / read);
  const writeSeconds = Math.max(0.5 / iops, flashBytes / write) + movedBytes / read + movedBytes / write;
  return {
    workload,
    serviceSeconds: (reads * readSeconds + writes * writeSeconds + trims / iops) / speed,
    bytes: reads * readBytes + writes * writeBytes + trims * meanBytes(workload, 'trim'),
    writeBytes: writes * writeBytes,
    flashBytes: writes * (flashBytes + movedBytes),
    writePages: (writes * flashBytes) / PAGE_BYTES,
  };
}

/** Little's law, when each I/O spends `waitSeconds` besides its own service. */
function iopsOf({ workload, serviceSeconds, bytes }: Demand, waitSeconds: number): number {
  const { queueDepth, rateLimit, think, threads = 1 } = workload;
  const restSeconds = think ? think.seconds / (think.burstIos * threads) : 0;
  const limit = rateLimit ? rateLimit.perSecond / (rateLimit.unit === 'ios' ? 1 : bytes) : Infinity;
  return Math.min(limit, 1 / ((serviceSeconds + waitSeconds) / queueDepth + restSeconds));
}

/** A load's steady state by formula, for the plan: the queue grows until the drive is no more than busy. */
export function forecast(
  workloads: readonly Workload[],
  usedBytes: number,
  settings: SimulatorSettings,
): Forecast {
  const { capacity, op, latency, speed } = settings;
  const flashPerData = (capacity * (1 + op)) / Math.min(capacity, usedBytes);
  const demands = workloads.map((workload) => demandOf(workload, flashPerData, settings));
  let waitSeconds = latency / speed / 2;
  const perSecond = (amount: (demand: Demand) => number): number =>
    demands.reduce((sum, demand) => sum + iopsOf(demand, waitSeconds) * amount(demand), 0);
  while (perSecond(({ serviceSeconds }) => serviceSeconds) > 1) waitSeconds *= 1.02;
  return {
    writeBytesPerSecond: perSecond(({ writeBytes }) => writeBytes),
    flashBytesPerSecond: perSecond(({ flashBytes }) => flashBytes),
    realSecondsPerSecond:
      REAL_SECONDS_PER_TICK +
      perSecond(({ writePages }) => REAL_SECONDS_PER_IO + writePages * REAL_SECONDS_PER_PAGE),
  };
}
