import { basename } from 'node:path/posix';
import type { Sysfs } from '../sysfs.js';
import { deviceNumber, nameOfNode } from '../topology.js';

/** Something that can write to a device or a file, which is known by its numbers and never by a path. */
export interface Use {
  /** The kernel's name of a block or character device. */
  device?: string;
  /** A regular file's filesystem and inode. */
  file?: string;
  reason: string;
}

export function useOfPath(sysfs: Sysfs, path: string): Omit<Use, 'reason'> {
  const stats = sysfs.stat(path);
  if (stats?.isCharacterDevice())
    return { device: basename(sysfs.resolve(`/sys/dev/char/${deviceNumber(stats.rdev)}`) ?? '') };
  return { device: nameOfNode(sysfs, path), file: stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined };
}
