import { Request, type Backend, type BackendSetup, type OpenFile } from '../backend.js';
import type { EngineClock, Platform } from '../platform.js';
import type { LanePlan, WorkerPlan } from '../shared/plan.js';
import { Arena } from './arena.js';
import { Costless } from './costless.js';
import { Course } from './course.js';
import { LaneData } from './lane-data.js';
import { Lane, type FaultHandler } from './lane.js';
import { Loop } from './loop.js';
import { InPieces } from './pieces.js';
import { Timekeeper } from './timekeeper.js';

export interface ThreadSettings {
  platform: Platform;
  /** One for each lane. */
  files: readonly OpenFile[];
  poolBytes: number;
  secondNs: number;
  /** Some I/O is too large for one call. */
  inPieces: boolean;
  onFault: FaultHandler;
}

/** All that a thread needs to run its lanes. */
export interface ThreadParts {
  clock: EngineClock;
  lanes: Lane[];
  data: LaneData[];
  backend: Backend;
  timekeeper: Timekeeper;
  loop: Loop;
  close(): void;
}

function issuesAdjacentIo({ stream: { workload, feed } }: LanePlan): boolean {
  const { direct, accessPattern, percentRandom = 100 } = workload;
  return direct && (accessPattern === 'sequential' || percentRandom < 100 || feed !== undefined);
}

export function assembleThread(
  plan: WorkerPlan,
  { platform, files, poolBytes, secondNs, inPieces, onFault }: ThreadSettings,
): ThreadParts {
  const clock = platform.createClock(plan.originSeconds);
  const arena = new Arena(platform);
  const requests: Request[] = [];
  const data = plan.lanes.map((lane) => new LaneData(lane, poolBytes, arena));
  const lanes = plan.lanes.map((lane, index) => {
    const own = Array.from({ length: lane.depth }, (_, slot) => new Request(requests.length + slot, index));
    requests.push(...own);
    return new Lane(lane, own, data[index]!, new Course(lane, files[index]), clock, onFault);
  });
  const { workload, costless } = plan.lanes[0]!.stream;
  const polled = workload.poll === true;
  let backend: Backend;
  try {
    arena.allocate();
    for (const laneData of data) laneData.generate();
    const traits = platform.backends.find(({ name }) => name === plan.backend)!;
    const create = (setup: BackendSetup): Backend =>
      costless && !traits.hasNoOp ? new Costless(setup) : traits.create(setup);
    const setup = {
      requests,
      files,
      memories: arena.memories,
      threads: plan.workerCount,
      direct: plan.lanes.some(({ stream }) => stream.workload.direct),
      adjacent: plan.lanes.some(issuesAdjacentIo),
      polled,
      costless,
    };
    backend = inPieces ? new InPieces(setup, create) : create(setup);
  } catch (error) {
    arena.free();
    throw error;
  }
  const timekeeper = new Timekeeper(plan.orders, plan.answers, lanes, clock, platform, secondNs);
  const loop = new Loop(lanes, requests, backend, timekeeper, clock, polled);
  function close(): void {
    backend.close(loop.inFlight === 0);
    // The kernel may still write into the buffer of an I/O in flight.
    if (loop.inFlight === 0) arena.free();
  }
  return { clock, lanes, data, backend, timekeeper, loop, close };
}
