import type { PlacementRoute, Region } from '../../model/workload/region.js';
import { READ } from '../requests/request-source.js';

/** The index of `flush` in IO_OPERATIONS, after READ, WRITE and TRIM. */
export const FLUSH = 3;

/** io_uring registers no more in one piece, and positions in it are 32-bit. */
export const MAX_BUFFER_BYTES = 2 ** 30;

/** Page-aligned memory outside the JavaScript heap, of at most MAX_BUFFER_BYTES. */
export interface Memory {
  readonly address: number;
  readonly words: Int32Array;
}

/** Where I/O goes as NVMe commands, past the block layer. */
export interface NvmeNamespace {
  /** The generic character device, such as /dev/ng0n1. */
  passthroughPath: string;
  namespaceId: number;
  maxTransferBytes: number;
}

/** A stream's region, opened by one thread. */
export interface OpenFile {
  /** A descriptor or a handle. */
  readonly handle: number;
  readonly region: Region;
  /** Where the backend itself must tag each write. */
  readonly placement?: { route: PlacementRoute; tag: number };
  /** `handle` is then that of its character device. */
  readonly namespace?: NvmeNamespace;
  readonly writeThrough: boolean;
  /** Forgets what the page cache holds of the region, as far as it has been written out. */
  dropCached?(): void;
  /** As it is now, to tell a device that has shrunk or gone from one that failed an I/O. */
  sizeBytes(): number;
  close(): void;
}

/** One of a thread's I/O slots. All are made before the first I/O and used again and again. */
export class Request {
  /** READ, WRITE, TRIM or FLUSH. */
  operation = READ;
  /** From the start of the file or device. */
  offsetBytes = NaN;
  lengthBytes = 0;
  /** The data is at this position in the memory with this index. */
  memory = 0;
  memoryOffsetBytes = 0;
  /** Set by the backend: `lengthBytes` on success, whatever the operation; else the bytes moved, or minus an error code. */
  result = 0;
  /** How long a Poisson arrival waited before it was issued. */
  waitedNs = NaN;

  constructor(
    /** Among the thread's requests. */
    readonly index: number,
    /** Among the thread's lanes, and so among its files. */
    readonly lane: number,
  ) {}
}

export interface BackendSetup {
  readonly requests: readonly Request[];
  readonly files: readonly OpenFile[];
  readonly memories: readonly Memory[];
  /** How many threads the load has, for limits that they share. */
  readonly threads: number;
  /** Some of the I/O bypasses the page cache. */
  readonly direct: boolean;
  /** Direct I/Os may follow on from one another, and the drive must still get each as a command of its own. */
  readonly adjacent: boolean;
  /** The drive raises no interrupt: `exchange` looks once for completions, and waits only with nothing in flight. */
  readonly polled: boolean;
  /** The requests are to do nothing. */
  readonly costless: boolean;
}

/**
 * One thread's way to the kernel. `queue`, `exchange` and `reap` run for every I/O and must not allocate: they take
 * and give only objects and 32-bit integers.
 */
export interface Backend {
  /** The fast paths that the kernel granted. */
  readonly features: readonly string[];
  /** Prepares an I/O without starting it. */
  queue(request: Request): void;
  /** Starts what is queued, then waits until something has completed, or for `waitNs`, which is below a second. */
  exchange(waitNs: number): void;
  /** The next I/O that had completed when `exchange` returned. Later ones wait, or their latency would be cut short. */
  reap(): Request | undefined;
  /** `idle` is false when I/O is still in flight; it must then not wait for it. */
  close(idle: boolean): void;
}

/** The backend cannot be set up, though another might. */
export class BackendUnavailable extends Error {}
