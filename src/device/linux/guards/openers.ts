// Which processes are using a disk. It is read from /proc, so looking takes no lock and needs no access to the disk.
import type { Sysfs } from '../sysfs.js';
import { deviceNumber, nodeOf } from '../topology.js';

const ACCESS_MODE = 0o3;

export function lockingProcess(sysfs: Sysfs, disk: string): string | undefined {
  const node = sysfs.stat(nodeOf(disk));
  if (node === undefined) return undefined;
  const filesystem = deviceNumber(node.dev)
    .split(':')
    .map((part) => Number(part).toString(16).padStart(2, '0'));
  const pattern = new RegExp(
    `^\\d+: FLOCK +ADVISORY +WRITE +(\\S+) +${filesystem.join(':')}:${node.ino} `,
    'm',
  );
  return pattern.exec(sysfs.text('/proc/locks') ?? '')?.[1];
}

export interface Writer {
  path: string;
  /** Such as `process 812 (qemu-system-x86)`. */
  who: string;
}

/**
 * The processes that have a device open for writing. A virtual machine or a stray fio makes no exclusive
 * claim, so only this finds it. An ordinary user sees only their own processes.
 */
export function deviceWriters(sysfs: Sysfs): Writer[] {
  const others = sysfs.list('/proc').filter((id) => /^\d+$/.test(id) && id !== sysfs.link('/proc/self'));
  return others.flatMap((id) =>
    sysfs.list(`/proc/${id}/fd`).flatMap((descriptor) => {
      const path = sysfs.link(`/proc/${id}/fd/${descriptor}`);
      if (!path?.startsWith('/dev/') || /^\/dev\/(null|pts|tty)/.test(path)) return [];
      const flags = /^flags:\s*(\d+)/m.exec(sysfs.text(`/proc/${id}/fdinfo/${descriptor}`) ?? '')?.[1] ?? '0';
      return parseInt(flags, 8) & ACCESS_MODE
        ? [{ path, who: `process ${id} (${sysfs.text(`/proc/${id}/comm`)})` }]
        : [];
    }),
  );
}
