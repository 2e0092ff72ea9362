import type { FaultCause } from '../../model/errors.js';
import type { PlacementRoute, Region } from '../../model/workload/region.js';
import type { Workload } from '../../model/workload/workload.js';
import type { BackendName } from '../engine.js';
import type { Backend, BackendSetup, Memory, NvmeNamespace, OpenFile } from './backend.js';

/** A monotonic clock that is read without allocating. All clocks of one origin agree, across threads. */
export interface EngineClock {
  /** Set by `read`. */
  readonly nowNs: number;
  read(): void;
}

export interface BackendTraits {
  readonly name: BackendName;
  /** It has one I/O in flight, so depth takes threads. */
  readonly synchronous: boolean;
  /** Whether I/O through the page cache stays in flight side by side. */
  readonly queuesBufferedIo: boolean;
  /** A flush holds up its thread, and so every other I/O of that thread. */
  readonly blocksOnFlush?: boolean;
  /** The kernel has a request that does nothing. */
  readonly hasNoOp?: boolean;
  /** Only for a backend that can poll: why the target at `path` cannot be polled, or undefined. */
  whyNotPolled?(path: string): string | undefined;
  /** Only for a backend that sends NVMe commands, which must be asked for: where they go, or why they cannot. */
  namespaceAt?(path: string): NvmeNamespace | string;
  readonly placementMechanisms: readonly PlacementRoute['mechanism'][];
  canTrim(kind: Region['kind']): boolean;
  /** Why this machine does not offer it, or undefined. */
  probe(): string | undefined;
  create(setup: BackendSetup): Backend;
}

export interface OpenRequest {
  region: Region;
  /** A replay may or may not write: it gets write access where that is to be had. */
  access: 'read' | 'write' | 'write-if-allowed';
  direct: boolean;
  writeThrough: boolean;
  random: boolean;
  /** Write out and forget what the page cache holds of the region. */
  invalidate: boolean;
  placement?: { route: PlacementRoute; tag: number };
  namespace?: NvmeNamespace;
}

export type Priority = NonNullable<Workload['priority']>;

/** All that the engine asks of the operating system. */
export interface Platform {
  /** Fastest first. */
  readonly backends: readonly BackendTraits[];
  /** Whole seconds on the monotonic clock, as an origin for `createClock`. */
  monotonicSeconds(): number;
  createClock(originSeconds: number): EngineClock;
  threadCpuNs(): number;
  /** The CPUs that the calling thread is confined to. */
  ownCpus(): number[];
  /** The CPUs that a thread may be pinned to: none, where the system cannot pin. */
  usableCpus(): number[];
  /** Readies the calling thread for I/O and, given CPUs, confines it to them. */
  prepareThread(cpus: readonly number[] | undefined): void;
  /** Where there are I/O priorities: gives the calling thread one, or only tries to. False when it is not allowed. */
  setPriority?(priority: Priority, keep: boolean): boolean;
  /** Zeroed. */
  allocate(bytes: number): Memory;
  free(memory: Memory): void;
  /** Throws InputError, or the system's error. */
  open(request: OpenRequest): OpenFile;
  /** Stands in for `file` while the JIT warms up: it takes the same I/O, which reaches no storage. */
  openStandIn(file: Omit<OpenFile, 'handle' | 'sizeBytes' | 'close'>): OpenFile;
  /** Writes out and forgets what the page cache holds of the region, so that reads of it reach the drive. */
  evict(file: OpenFile): void;
  /** For the code in a failed request's `result`. */
  explainError(code: number): { text: string; cause: FaultCause };
}
