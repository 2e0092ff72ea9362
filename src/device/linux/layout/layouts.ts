import { fdatasync } from 'node:fs';
import { promisify } from 'node:util';
import type { DeviceOptions } from '../../device.js';
import { type DiskLayout, rangeLayout, volumeLayout, type VolumeMaker } from '../../disk-layouts.js';
import type { FileSupport } from '../../platform.js';
import type { Drive } from '../drive/drive.js';
import type { Hold } from '../guards/hold.js';
import type { Host } from '../host.js';
import { nodeOf } from '../topology.js';
import {
  estimateFreeBytes,
  type LinuxFilesystem,
  makeFilesystem,
  mountPrivately,
  requireRoom,
  unmountRunMounts,
} from './filesystem.js';
import { largestPartitionBytes, makePartition, takesPartitions } from './partition.js';

export function rawLayout(drive: Drive, options: DeviceOptions): DiskLayout<Hold> {
  const ranges = rangeLayout(nodeOf(drive.name), drive, options);
  return {
    ...ranges,
    async layOut(hold, request) {
      await hold.claim();
      return ranges.split(request);
    },
    flush: async (hold) => promisify(fdatasync)(await hold.claim()),
  };
}

export function filesystemLayout(
  host: Host,
  drive: Drive,
  options: DeviceOptions,
  how: { filesystem: LinuxFilesystem; files: FileSupport; filePerStream: boolean },
): DiskLayout<Hold> {
  const { filesystem } = how;
  const partitioned = takesPartitions(host.sysfs, drive.name);
  const maker: VolumeMaker<Hold> = {
    mostBytes: partitioned ? largestPartitionBytes(drive.sizeBytes) : drive.sizeBytes,
    requireRoom: (sizeBytes) => requireRoom(filesystem, sizeBytes),
    estimateFreeBytes: (sizeBytes) => estimateFreeBytes(filesystem, sizeBytes),
    async make(hold, sizeBytes, signal) {
      await unmountRunMounts(host, drive.name);
      await hold.claim();
      const path = partitioned ? await makePartition(host, hold, sizeBytes, signal) : nodeOf(drive.name);
      hold.check();
      hold.unclaim();
      await makeFilesystem(host, path, filesystem, { label: 'drivescore', forTests: { sizeBytes }, signal });
      return mountPrivately(host, path, filesystem);
    },
  };
  return volumeLayout(maker, drive, options, how);
}
