import type { Forecast } from '../engine/engine.js';
import { isInOrder, meanBytes } from '../model/workload/shape.js';
import type { Workload } from '../model/workload/workload.js';
import { PAGE_BYTES } from './flash.js';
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
}

/** Of uniform random writes: 1/x, where x = 1 - exp(-x * flash / data). Greedy collection is a little below it. */
function amplification(flashPerData: number): number {
  let x = 1;
  for (let step = 0; step < 200; step++) x = 1 - Math.exp(-flashPerData * x);
  return 1 / x;
}

function demandOf(workload: Workload, randomWaf: number, settings: SimulatorSettings): Demand {
  const { read, write, iops, speed } = settings;
  const [writes, trims] = [workload.writePercentage / 100, workload.trimPercentage / 100];
  const reads = 1 - writes - trims;
  const [readBytes, writeBytes] = [meanBytes(workload, 'read'), meanBytes(workload, 'write')];
  const flashBytes = isInOrder(workload) ? writeBytes : Math.max(PAGE_BYTES, writeBytes);
  const movedBytes = isInOrder(workload) ? 0 : flashBytes * (randomWaf - 1);
  const readSeconds = Math.max(1 / iops, Math.max(PAGE_BYTES, readBytes) / read);
  const writeSeconds = Math.max(0.5 / iops, flashBytes / write) + movedBytes / read + movedBytes / write;
  return {
    workload,
    serviceSeconds: (reads * readSeconds + writes * writeSeconds + trims / iops) / speed,
    bytes: reads * readBytes + writes * writeBytes + trims * meanBytes(workload, 'trim'),
    writeBytes: writes * writeBytes,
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
  const randomWaf = amplification((capacity * (1 + op)) / Math.min(capacity, usedBytes));
  const demands = workloads.map((workload) => demandOf(workload, randomWaf, settings));
  let waitSeconds = latency / speed / 2;
  const perSecond = (amount: (demand: Demand) => number): number =>
    demands.reduce((sum, demand) => sum + iopsOf(demand, waitSeconds) * amount(demand), 0);
  while (perSecond(({ serviceSeconds }) => serviceSeconds) > 1) waitSeconds *= 1.02;
  return {
    writeBytesPerSecond: perSecond(({ writeBytes }) => writeBytes),
    realSecondsPerSecond:
      REAL_SECONDS_PER_TICK +
      perSecond(({ writePages }) => REAL_SECONDS_PER_IO + writePages * REAL_SECONDS_PER_PAGE),
  };
}
