// What a worker is told when it starts, and the messages that it sends back.
import type { FaultDetails } from '../../../model/errors.js';
import type { PlacementRoute, Region } from '../../../model/workload/region.js';
import type { Workload } from '../../../model/workload/workload.js';
import type { BackendName, PreparingOrder } from '../../engine.js';
import type { NvmeNamespace } from '../backend.js';
import type { Ledger } from './ledger.js';
import type { Answers, Orders } from './orders.js';
import type { RecordRingMemory } from './record-ring.js';
import type { Tally } from './tally.js';

/** What all of a stream's lanes have in common. */
export interface StreamPlan {
  name: string;
  workload: Workload;
  region: Region;
  seed: number;
  order?: PreparingOrder;
  threads: number;
  counters: Int32Array;
  /** One count: the lanes that have not ended. */
  lanesLeft: Int32Array;
  namespace?: NvmeNamespace;
  placement?: { route: PlacementRoute; tag: number };
  feed?: { ring: RecordRingMemory; keepTiming: boolean };
  recording?: RecordRingMemory;
  ledger?: Ledger;
  /** This is the final pass of `verify`, which must read from the drive and not from the page cache. */
  readsBack: boolean;
  /** For the ceiling: it has no target, and its requests do nothing. */
  costless: boolean;
}

/** A lane is one thread's part of one stream. A worker's lanes agree on `poll` and `priority`. */
export interface LanePlan {
  stream: StreamPlan;
  thread: number;
  depth: number;
  tally: Tally;
}

export interface WorkerPlan {
  backend: BackendName;
  originSeconds: number;
  cpus?: readonly number[];
  lanes: LanePlan[];
  /** Over the whole load. */
  workerCount: number;
  laneCount: number;
  orders: Orders;
  answers: Answers;
}

export type WorkerMessage =
  | { kind: 'ready'; features: readonly string[] }
  | { kind: 'fault'; message: string; details: FaultDetails }
  | { kind: 'bad-input' | 'failure' | 'backend-unavailable'; message: string };
