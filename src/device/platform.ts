import type { DeviceIdentity } from '../model/results/results.js';
import type { Warning } from '../model/results/warnings.js';
import type { Device, DeviceOptions, Filesystem } from './device.js';

/** What lies beneath a directory or a file. */
export interface Storage {
  /** Tells this filesystem from one on another drive, and is the same after a reboot. */
  volumeId: string;
  drive: Pick<DeviceIdentity, 'model' | 'serial' | 'firmware' | 'namespaceId'>;
  /** Asks the drive, where there is only one. */
  readSetup?(): Promise<Pick<DeviceIdentity, 'firmware' | 'setup'>>;
  sectorBytes: number;
  type: 'ssd' | 'hdd';
  backingDisks: string[];
  preferredCpus?: number[];
  warnings: Warning[];
  /** Present when the path is the mount point of a volume that is not the system's. */
  volume?: {
    /** The volume takes up nearly all of one drive. */
    fillsDrive: boolean;
    /** Present when nothing else writes to that drive. */
    readHealth?: Device['readHealth'];
  };
}

/** A row of `drivescore disks`. */
export interface DiskSummary {
  path: string;
  model?: string;
  serial?: string;
  firmware?: string;
  namespaceId?: number;
  sizeBytes: number;
  type: 'ssd' | 'hdd';
  logicalSectorBytes: number;
  physicalSectorBytes: number;
  /** Partitions, and the volumes built on the disk. */
  volumes: string[];
  mounts: string[];
  system: boolean;
  testable: boolean;
  /** Why it may not be tested. */
  reasons: string[];
}

export interface Lock {
  release(): void;
}

export interface FileSupport {
  storageOf(realPath: string, options: DeviceOptions): Storage;
  /** Locks a file that exists, until released or the process dies. Undefined when another holds it. */
  tryLock(path: string): Lock | undefined;
  /** Grows the open file to `sizeBytes`, with its blocks reserved where the filesystem can. */
  allocate(descriptor: number, sizeBytes: number, signal: AbortSignal): Promise<void>;
  /** False when a read of some part would be answered with zeros, without reaching the drive. */
  isFullyWritten(path: string): boolean;
  /** What the system itself uses the file for, such as swap. */
  systemUseOf(realPath: string): string | undefined;
}

export interface DiskSupport {
  list(): Promise<DiskSummary[]>;
  open(target: string, options: DeviceOptions): Promise<Device>;
  /** The paths of the disks and partitions whose identity has this `uniqueId`. */
  find(uniqueId: string): Promise<string[]>;
}

/** An image file, of which the first `dataBytes` are the disk. */
export interface Image {
  path: string;
  format: 'raw' | 'vhd';
  dataBytes: number;
}

export interface VirtualDiskSupport {
  /** The disks that the image is attached as. */
  attachments(image: Pick<Image, 'path'>): Promise<string[]>;
  /** The file behind a disk, if it is an attached image. */
  imageOf(disk: string): Promise<string | undefined>;
  attach(image: Image, options: { sectorBytes: number; readOnly: boolean }): Promise<string>;
  detach(disk: string): Promise<void>;
  /** Whatever is recognised on the attached disk, in lines for the user. */
  contents(disk: string): Promise<string[]>;
  /** Writes a partition table with one partition, and returns that partition. */
  initialize(disk: string): Promise<string>;
  /** The volumes that `format` would write, and what each holds. */
  volumes(disk: string): Promise<{ path: string; holds?: string }[]>;
  format(disk: string, options: { filesystem?: Filesystem; label?: string }): Promise<string[]>;
}

/** All that differs between operating systems. Each has a folder that exports one of these. */
export interface Platform {
  files: FileSupport;
  /** Whether the target names a disk, and not a file or a directory. */
  namesDisk(target: string): boolean;
  /** The path that a target which is not a disk stands for, where that is not the target itself. */
  pathOf?(target: string): string;
  /** Throws an InputError where changing disks and images needs `--experimental`, and it was not given. */
  requireOptIn?(experimental: boolean): void;
  /** Throws an InputError where whole disks are not supported. */
  disks(): Promise<DiskSupport>;
  /** Throws an InputError where images cannot be attached. */
  virtualDisks(): Promise<VirtualDiskSupport>;
}
