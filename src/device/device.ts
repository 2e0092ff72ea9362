import type { Health } from '../model/results/health.js';
import type { DeviceIdentity, PurgeMethod, PurgeRecord } from '../model/results/results.js';
import type { Warning } from '../model/results/warnings.js';
import type { PlacementRoute, Region } from '../model/workload/region.js';

export const FILESYSTEMS = ['ext4', 'xfs', 'ntfs'] as const;
export type Filesystem = (typeof FILESYSTEMS)[number];

export interface DeviceOptions {
  /** Scratch space in a directory. */
  sizeBytes?: number;
  targetType: 'auto' | 'ssd' | 'hdd';
  rawDisk: boolean;
  filesystem?: Filesystem;
  /** False when the run will purge nothing, so that no erase tool is needed. */
  purge: boolean;
  purgeMethod?: PurgeMethod;
  activeRangePercent: number;
  /** Replaces the size that `percentUsed` is a share of. */
  partitionBytes?: number;
  /** A user's additions to the table of SMART attributes. */
  deviceTable?: string;
  experimental: boolean;
}

export interface LayoutRequest {
  streams: number;
  percentUsed: number;
}

export interface Layout {
  /** One equal share per stream, each a multiple of 128 KiB. */
  regions: Region[];
  /**
   * `unwritten`: new or purged space, which must be filled before it is read. `kept`: all of it was in the previous
   * layout, and is as that left it. `existing`: whatever the user's drive or file held before the run.
   */
  contents: 'unwritten' | 'kept' | 'existing';
}

export interface PurgePlan {
  method: string;
  weakerBecause?: string;
}

/** The ways that the drive can be told a placement, best first, or why there is none. */
export interface PlacementSupport {
  routes: PlacementRoute[];
  missingReason?: string;
}

/**
 * A target. Opening one only looks at it, so `plan` can: nothing is created, locked or changed before `acquire`,
 * and nothing is destroyed before `purge` or `layOut`.
 */
export interface Device {
  readonly identity: DeviceIdentity & Required<Pick<DeviceIdentity, 'uniqueId' | 'sectorBytes' | 'type'>>;
  readonly regionKind: Region['kind'];
  /** The run has the whole drive, so it is filled twice for each test. Scratch space is filled once. */
  readonly wholeDrive: boolean;
  readonly maxStreams: number;
  /** Its filesystem takes only I/O through the page cache. */
  readonly refusesDirectIo?: boolean;
  /** What a run destroys, in lines for the user, and the name to type. Absent when it destroys nothing of theirs. */
  readonly destroys?: { name: string; lines: string[] };
  /** Absent when the target cannot be purged, or `purge` was false. */
  readonly purgePlan?: PurgePlan;
  readonly placement: PlacementSupport;
  /** Physical cores near the device, best first. */
  readonly preferredCpus?: number[];
  /** The physical disks beneath it, by name: targets that share one cannot run side by side. */
  readonly backingDisks: readonly string[];
  /** Said once, in the plan and the results. */
  readonly warnings: readonly Warning[];

  /** The size of each stream's share. On a filesystem that does not exist yet it is an estimate. */
  shareBytes(request: LayoutRequest): number;
  /** Whether the run would overwrite or measure over `path`, which need not exist yet. */
  endangers(path: string): boolean;
  /** Checks the guards, access and tools again, clears what a killed run left, and keeps other runs out. */
  acquire(): Promise<void>;
  purge(signal: AbortSignal): Promise<PurgeRecord>;
  layOut(request: LayoutRequest, signal: AbortSignal): Promise<Layout>;
  /** Called often while I/O runs. Throws an IoFault when the drive has changed, which I/O does not always show. */
  watch?(): void;
  flush(): Promise<void>;
  /** The drive's counters, or why they cannot be read. It never rejects. */
  readHealth(): Promise<Health | { unavailable: string }>;
  /** Unmounts, removes scratch files and lets go. Safe at any point, and twice. */
  release(): Promise<void>;
}
