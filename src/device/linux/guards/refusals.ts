import { dirname } from 'node:path/posix';
import { readDrive } from '../drive/drive.js';
import type { Sysfs } from '../sysfs.js';
import {
  backingFileOf,
  blockDirectory,
  disksBeneath,
  holdersOf,
  loopsBackedBy,
  mapperPathOf,
  nameOfNode,
  nodeOf,
  partitionsOf,
  passthroughNamesOf,
  sectorsAsBytes,
  wholeDiskOf,
  withAllAbove,
  withAllBeneath,
} from '../topology.js';
import { kernelExports } from './exports.js';
import { type Mount, readMounts, swapPaths, systemDisks } from './mounts.js';
import { lockingProcess, processUses } from './openers.js';
import { type Use, useOfPath } from './uses.js';

/** Runs mount their filesystems here, and nothing else does. */
export const MOUNT_ROOT = '/run/drivescore';

export const isRunMount = ({ point }: Mount): boolean => dirname(point) === MOUNT_ROOT;

export function mountsOn(sysfs: Sysfs, disk: string, mounts = readMounts(sysfs)): Mount[] {
  const stack = withAllAbove(sysfs, disk);
  return mounts.filter(({ devices }) => devices.some((name) => stack.includes(name)));
}

function describeHolder(sysfs: Sysfs, holder: string): string {
  const owner =
    sysfs.text(`${blockDirectory(holder)}/dm/uuid`)?.split('-')[0] ?? holder.replace(/[-_]?\d+$/, '');
  const kinds: Record<string, string> = { LVM: 'LVM', CRYPT: 'dm-crypt', mpath: 'multipath', md: 'md RAID' };
  return `${mapperPathOf(sysfs, holder) ?? nodeOf(holder)}${kinds[owner] ? ` (${kinds[owner]})` : ''}`;
}

function usesOf(sysfs: Sysfs, disk: string, mounts: readonly Mount[]): string[] {
  const stack = withAllAbove(sysfs, disk);
  const isOurs = (path: string | undefined): boolean => stack.includes(nameOfNode(sysfs, path ?? '') ?? '');
  const system = systemDisks(sysfs, mounts);
  const process = lockingProcess(sysfs, disk);
  return [
    ...(disksBeneath(sysfs, disk).some((name) => system.includes(name))
      ? [system.includes(disk) ? 'it is the system disk' : 'it is on the system disk']
      : []),
    ...mountsOn(sysfs, disk, [...mounts])
      .filter((mount) => !isRunMount(mount))
      .map(
        ({ devices, point }) =>
          `${nodeOf(devices.find((name) => stack.includes(name)) ?? disk)} is mounted at ${point}`,
      ),
    ...swapPaths(sysfs)
      .filter(isOurs)
      .map((path) => `${path} is in use as swap`),
    ...[disk, ...partitionsOf(sysfs, disk)].flatMap((name) =>
      holdersOf(sysfs, name).map((holder) => `${nodeOf(name)} is held by ${describeHolder(sysfs, holder)}`),
    ),
    ...sysfs
      .list('/sys/block')
      .filter((loop) => isOurs(backingFileOf(sysfs, loop)))
      .map((loop) => `${backingFileOf(sysfs, loop)} is held by ${nodeOf(loop)}`),
    ...(process === undefined ? [] : [`another run holds it (process ${process})`]),
  ];
}

/** Other names of the same storage: a second path to a dual-ported drive, or a second loop device on one image. */
export function twinsOf(sysfs: Sysfs, disk: string): string[] {
  const image = backingFileOf(sysfs, disk);
  const { uniqueId } = readDrive(sysfs, disk);
  const same = image
    ? loopsBackedBy(sysfs, image)
    : sysfs.list('/sys/block').filter((name) => readDrive(sysfs, name).uniqueId === uniqueId);
  return same.filter((name) => name !== disk);
}

/** Those of the uses that can write to the disk, by any of its names, from above it or from beneath. */
export function writersOf(sysfs: Sysfs, name: string, uses: Use[] = processUses(sysfs)): string[] {
  const disk = wholeDiskOf(sysfs, name);
  const blocks = [disk, ...twinsOf(sysfs, disk)].flatMap((one) => [
    ...withAllAbove(sysfs, one),
    ...withAllBeneath(sysfs, one),
  ]);
  const devices = [...blocks, ...blocks.flatMap((one) => passthroughNamesOf(sysfs, one))];
  const images = blocks.flatMap((one) => useOfPath(sysfs, backingFileOf(sysfs, one) ?? '').file ?? []);
  const ours = uses.filter(({ device = '', file = '' }) => devices.includes(device) || images.includes(file));
  return [...new Set(ours.map(({ reason }) => reason))];
}

/** Why something else depends on the device's bytes. A partition answers for its whole disk. */
export function reasonsInUse(sysfs: Sysfs, name: string): string[] {
  const disk = wholeDiskOf(sysfs, name);
  const mounts = readMounts(sysfs);
  const reasons = [
    ...usesOf(sysfs, disk, mounts),
    ...writersOf(sysfs, disk, kernelExports(sysfs)),
    ...twinsOf(sysfs, disk).flatMap((twin) =>
      usesOf(sysfs, twin, mounts).map((use) => `it is also ${nodeOf(twin)}, and ${use}`),
    ),
  ];
  return [...new Set(reasons)];
}

/** Every reason not to test the device that shows without opening it. No option lifts any of them. */
export function refusalsOf(sysfs: Sysfs, name: string): string[] {
  const disk = wholeDiskOf(sysfs, name);
  const backing = backingFileOf(sysfs, disk) ?? '';
  return [
    ...reasonsInUse(sysfs, name),
    [name, disk].some((one) => sysfs.number(`${blockDirectory(one)}/ro`) === 1) && 'it is read-only',
    sectorsAsBytes(sysfs, name, 'size') === 0 && 'it is empty',
    sysfs.text(`${blockDirectory(disk)}/queue/zoned`) === 'host-managed' &&
      'it is zoned, and takes no random writes',
    nameOfNode(sysfs, backing) !== undefined && `it is a view of ${backing}`,
  ].filter((reason) => reason !== false);
}
