// How block devices stand on one another. A device is known by its kernel name, such as nvme0n1p2 or dm-3.
import { basename, dirname } from 'node:path/posix';
import type { Sysfs } from './sysfs.js';

/** sysfs counts sizes in these, whatever the drive's sector size. */
const SYSFS_SECTOR_BYTES = 512;

export const blockDirectory = (name: string): string => `/sys/class/block/${name}`;

/** sysfs writes the slash of a name like cciss/c0d0 as "!". */
export const nodeOf = (name: string): string => `/dev/${name.replaceAll('!', '/')}`;

export function sectorsAsBytes(sysfs: Sysfs, name: string, attribute: 'size' | 'start'): number {
  return (sysfs.number(`${blockDirectory(name)}/${attribute}`) ?? 0) * SYSFS_SECTOR_BYTES;
}

/** `major:minor`, as sysfs and /proc write a `dev_t`. */
export function deviceNumber(device: bigint): string {
  const major = ((device >> 8n) & 0xfffn) | ((device >> 32n) & 0xffff_f000n);
  const minor = (device & 0xffn) | ((device >> 12n) & 0xffff_ff00n);
  return `${major}:${minor}`;
}

export function nameOfNumber(sysfs: Sysfs, number: string): string | undefined {
  const directory = sysfs.resolve(`/sys/dev/block/${number}`);
  return directory && basename(directory);
}

/** The block device behind a path: by its number, or by its name where this machine or container lacks the node. */
export function nameOfNode(sysfs: Sysfs, path: string): string | undefined {
  const stats = path.startsWith('/') ? sysfs.stat(path) : undefined;
  if (stats?.isBlockDevice()) return nameOfNumber(sysfs, deviceNumber(stats.rdev));
  if (!path.startsWith('/dev/')) return undefined;
  const name = (sysfs.resolve(path) ?? path).slice('/dev/'.length).replaceAll('/', '!');
  if (sysfs.resolve(blockDirectory(name))) return name;
  // Without udev, /dev/mapper holds device nodes and not links.
  return sysfs.list('/sys/block').find((other) => mapperPathOf(sysfs, other) === path);
}

export function mapperPathOf(sysfs: Sysfs, name: string): string | undefined {
  const mapped = sysfs.text(`${blockDirectory(name)}/dm/name`);
  return mapped && `/dev/mapper/${mapped}`;
}

export function partitionNumber(sysfs: Sysfs, name: string): number | undefined {
  return sysfs.number(`${blockDirectory(name)}/partition`);
}

/** The disk that a partition is on; any other device itself. */
export function wholeDiskOf(sysfs: Sysfs, name: string): string {
  if (partitionNumber(sysfs, name) === undefined) return name;
  return basename(dirname(sysfs.resolve(blockDirectory(name)) ?? ''));
}

export function partitionsOf(sysfs: Sysfs, name: string): string[] {
  return sysfs
    .list(blockDirectory(name))
    .filter((entry) => entry.startsWith(name) && partitionNumber(sysfs, entry) !== undefined);
}

export function holdersOf(sysfs: Sysfs, name: string): string[] {
  return sysfs.list(`${blockDirectory(name)}/holders`);
}

/** The device, its partitions, and all that LVM, md or dm-crypt has built on them. */
export function withAllAbove(sysfs: Sysfs, name: string): string[] {
  const above = [...partitionsOf(sysfs, name), ...holdersOf(sysfs, name)];
  return [...new Set([name, ...above.flatMap((other) => withAllAbove(sysfs, other))])];
}

/** The device and all that it is built on, with the disk of each partition. */
export function withAllBeneath(sysfs: Sysfs, name: string): string[] {
  const disk = wholeDiskOf(sysfs, name);
  const members = sysfs.list(`${blockDirectory(disk)}/slaves`);
  return [...new Set([name, disk, ...members.flatMap((member) => withAllBeneath(sysfs, member))])];
}

/** The generic device shares the block device's numbers, unlike the controller device. */
export const genericNameOf = (namespace: string): string => namespace.replace(/^nvme/, 'ng');

/** Under native multipath a namespace belongs to a subsystem, which links to its controllers. */
export function controllerDirectories(sysfs: Sysfs, disk: string): string[] {
  const parent = sysfs.resolve(`${blockDirectory(disk)}/device`) ?? '';
  const paths = [parent, ...sysfs.list(parent).map((entry) => `${parent}/${entry}`)];
  return parent === '' ? [] : paths.filter((path) => /\/nvme\d+$/.test(path));
}

/** The character devices whose commands reach the disk. */
export function passthroughNamesOf(sysfs: Sysfs, disk: string): string[] {
  const controllers = controllerDirectories(sysfs, disk).map((path) => basename(path));
  const scsi = ['scsi_generic', 'bsg'].flatMap((kind) =>
    sysfs.list(`${blockDirectory(disk)}/device/${kind}`),
  );
  return controllers.length > 0 ? [genericNameOf(disk), ...controllers] : scsi;
}

/** The whole disks at the bottom of the stack. A loop device counts as one. */
export function disksBeneath(sysfs: Sysfs, name: string): string[] {
  const disk = wholeDiskOf(sysfs, name);
  const members = sysfs.list(`${blockDirectory(disk)}/slaves`);
  return members.length === 0
    ? [disk]
    : [...new Set(members.flatMap((member) => disksBeneath(sysfs, member)))];
}

export function backingFileOf(sysfs: Sysfs, name: string): string | undefined {
  return sysfs.text(`${blockDirectory(name)}/loop/backing_file`);
}

/** Also through a hard link or a bind mount. */
export function isSameFile(sysfs: Sysfs, path: string, other: string | undefined): boolean {
  if (other === undefined) return false;
  const [one, two] = [sysfs.stat(path), sysfs.stat(other)];
  return path === other || (one !== undefined && one.dev === two?.dev && one.ino === two.ino);
}

export function loopsBackedBy(sysfs: Sysfs, path: string): string[] {
  return sysfs.list('/sys/block').filter((name) => isSameFile(sysfs, path, backingFileOf(sysfs, name)));
}
