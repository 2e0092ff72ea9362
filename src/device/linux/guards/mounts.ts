import { isWithin } from '../../paths.js';
import type { Sysfs } from '../sysfs.js';
import { disksBeneath, nameOfNode, nameOfNumber } from '../topology.js';

export interface Mount {
  point: string;
  /** The directory of the filesystem that shows there: `/`, unless it is a bind mount or a subvolume. */
  root: string;
  filesystem: string;
  source: string;
  /** The block devices that hold it: none for tmpfs or NFS, several for some btrfs. */
  devices: string[];
}

/** A container sees the host's disk only through the files that are bound into /etc. */
const SYSTEM_POINT = /^\/$|^\/(boot|efi|usr|etc|sysroot|nix|run\/initramfs|run\/live)(\/|$)|^\/(var|home)$/;

/** /proc writes a space in a path as \040. */
const unescaped = (field = ''): string =>
  field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));

function withBtrfsSiblings(sysfs: Sysfs, name: string): string[] {
  const sets = sysfs.list('/sys/fs/btrfs').map((uuid) => sysfs.list(`/sys/fs/btrfs/${uuid}/devices`));
  return sets.find((members) => members.includes(name)) ?? [name];
}

export function readMounts(sysfs: Sysfs): Mount[] {
  return sysfs.lines('/proc/self/mountinfo').map((line) => {
    const fields = line.split(' ');
    const [filesystem = '', source] = fields.slice(fields.indexOf('-', 6) + 1);
    // btrfs and FUSE show a made-up device number, and the root's source can be the made-up /dev/root.
    const name = nameOfNumber(sysfs, fields[2] ?? '') ?? nameOfNode(sysfs, unescaped(source));
    return {
      point: unescaped(fields[4]),
      root: unescaped(fields[3]),
      filesystem,
      source: unescaped(source),
      devices: name === undefined ? [] : withBtrfsSiblings(sysfs, name),
    };
  });
}

/** The mount that a path without links lies in. A later mount hides the earlier ones at and below its point. */
export function mountOf(mounts: readonly Mount[], realPath: string): Mount | undefined {
  const covering = mounts.filter(({ point }) => isWithin(point, realPath));
  // The root can be listed after the mounts that were moved into it at boot.
  return covering.findLast(({ point }) => point !== '/') ?? covering.at(-1);
}

export function systemDisks(sysfs: Sysfs, mounts: readonly Mount[]): string[] {
  return mounts
    .filter(({ point }) => SYSTEM_POINT.test(point))
    .flatMap(({ devices }) => devices.flatMap((name) => disksBeneath(sysfs, name)));
}

/** The partitions and files in use as swap. */
export function swapPaths(sysfs: Sysfs): string[] {
  return sysfs
    .lines('/proc/swaps')
    .slice(1)
    .map((line) => unescaped(line.split(/\s+/)[0]));
}
