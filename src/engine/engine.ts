import type { Generator } from '../model/results/results.js';
import type { StatedLatency, StreamResult } from '../model/results/stream-result.js';
import type { Warning } from '../model/results/warnings.js';
import type { IoFeed, IoSink } from '../model/workload/io-record.js';
import type { PlacementRoute, Region } from '../model/workload/region.js';
import type { PerDirection, Stream, Workload } from '../model/workload/workload.js';

export const BACKEND_NAMES = ['io_uring', 'aio', 'sync', 'nvme', 'iocp'] as const;
export type BackendName = (typeof BACKEND_NAMES)[number];

/** One stream, and where it runs. The region is already narrowed to the workload's `startBytes` and `lengthBytes`. */
export interface Job extends Stream {
  region: Region;
  seed: number;
  /** Issue these I/Os, then end. The workload gives only the depth, the largest size and the data policy. */
  feed?: IoFeed;
  record?: IoSink;
  order?: PreparingOrder;
}

/** How a job that prepares the drive departs from its workload's order. External generators never get one. */
export interface PreparingOrder {
  /** Write every block of the region, in `ioLimitBytes` of writes: see requests/one-pass.ts. */
  onePass?: boolean;
  /** Pass over the reads, so that the writes land where they would among them. */
  skipReads?: boolean;
  /** A sequential stream of one block size begins here, at a multiple of that size. */
  firstOffsetBytes?: number;
}

export interface Load {
  /** A file name, without extension, for whatever the engine saves beside the results. */
  label: string;
  jobs: readonly Job[];
  /** Given when a job has a `placement` tag and the drive can place. Without it, tags are ignored. */
  placement?: PlacementRoute;
}

export interface Totals {
  ios: number;
  bytes: number;
  latencySumNs: number;
}

/** Completed I/O since the load started, by job. */
export interface Progress {
  seconds: number;
  jobs: PerDirection<Totals>[];
  /** Every job has reached its `ioLimitBytes` or the end of its feed. */
  done: boolean;
}

export interface Phase {
  /** May be Infinity, or a fraction. The phase also ends when every job is done. */
  seconds: number;
  /** Called about once a second of the engine's clock; returning true ends the phase. */
  onTick?: (progress: Progress) => boolean | void;
}

export interface Measurement {
  generator: Generator;
  /** One per job, in order. */
  streams: StreamResult[];
  statedLatency?: StatedLatency;
  warnings: Warning[];
}

/**
 * A load that is running. A phase rejects with an IoFault when I/O fails, and with the signal's reason when the run
 * is interrupted; `stop` must still be called.
 */
export interface ActiveLoad {
  /** Lets the I/O run unrecorded. */
  hold(phase: Phase): Promise<Progress>;
  measure(phase: Phase): Promise<Measurement>;
  progress(): Progress;
  /** Ends the I/O, then reads back and checks what the jobs with `verify` wrote. Gives the distinct bytes checked, by job, where known. */
  verifyWritten(onTick?: () => void): Promise<(number | undefined)[]>;
  /** Ends the I/O and frees everything. It never rejects, returns within seconds, and may be called twice. */
  stop(): Promise<void>;
}

export interface WorkloadUse {
  kind: Region['kind'];
  replay: boolean;
  record: boolean;
  /** Every stream that runs at the same time, this one and background loads included. */
  together?: readonly Workload[];
}

export interface EngineLimitations {
  /** Why it cannot run the workload at all. */
  refusals: string[];
  /** Where it runs it differently from the native engine. */
  differences: string[];
  /** Why the host, and not the drive, may set the figures. */
  hostLimit?: string;
}

/** What a load will do once it is steady. */
export interface Forecast {
  writeBytesPerSecond: number;
  /** What the flash takes for them. */
  flashBytesPerSecond: number;
  /** How long the user waits for each second of the engine's clock. */
  realSecondsPerSecond: number;
}

export interface Engine {
  readonly generator: Generator;
  /**
   * True when I/O goes on between phases and `progress` is live. An external tool runs once per phase instead, and
   * its progress moves only when a phase ends.
   */
  readonly continuous: boolean;
  readonly placementMechanisms: readonly PlacementRoute['mechanism'][];
  /** Asked at plan time. */
  limitations(workload: Workload, use: WorkloadUse): EngineLimitations;
  /** For the plan, from an engine that knows its drive's speed. `usedBytes` of the drive hold data. */
  forecast?(workloads: readonly Workload[], usedBytes: number): Forecast;
  start(load: Load, signal: AbortSignal): Promise<ActiveLoad>;
}
