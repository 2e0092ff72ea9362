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
  sectorsAsBytes,
  wholeDiskOf,
  withAllAbove,
} from '../topology.js';
import { type Mount, readMounts, swapPaths, systemDisks } from './mounts.js';
import { lockingProcess, deviceWriters, type Writer } from './openers.js';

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
function twinsOf(sysfs: Sysfs, disk: string): string[] {
  const image = backingFileOf(sysfs, disk);
  const { uniqueId } = readDrive(sysfs, disk);
  const same = image
    ? loopsBackedBy(sysfs, image)
    : sysfs.list('/sys/block').filter((name) => readDrive(sysfs, name).uniqueId === uniqueId);
  return same.filter((name) => name !== disk);
}

/** Programs that can write to the disk, by any of its names. */
export function writersOf(sysfs: Sysfs, name: string, writers: Writer[] = deviceWriters(sysfs)): string[] {
  const disk = wholeDiskOf(sysfs, name);
  const nodes = [disk, ...twinsOf(sysfs, disk)].flatMap((one) => withAllAbove(sysfs, one)).map(nodeOf);
  const ours = writers.filter(({ path }) => nodes.includes(path));
  return [...new Set(ours.map(({ path, who }) => `${who} has ${path} open for writing`))];
}

/** Why something else depends on the device's bytes. A partition answers for its whole disk. */
export function reasonsInUse(sysfs: Sysfs, name: string): string[] {
  const disk = wholeDiskOf(sysfs, name);
  const mounts = readMounts(sysfs);
  const reasons = [
    ...usesOf(sysfs, disk, mounts),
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
