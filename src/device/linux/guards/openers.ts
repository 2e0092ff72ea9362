// Which processes are using a disk. It is read from /proc, so looking takes no lock and needs no access to the disk.
import type { Sysfs } from '../sysfs.js';
import { deviceNumber, nodeOf } from '../topology.js';
import { type Use, useOfPath } from './uses.js';

const ACCESS_MODE = 0o3;
/** Their commands can write, however the device was opened. */
const PASSTHROUGH = /^(ng\d+n\d+|sg\d+|\d+:\d+:\d+:\d+)$/;
/** Looking at a file there waits for a server, which may be gone. */
const REMOTE_MOUNT = /^(\d+) .* - (?:nfs\d?|cifs|smb3|ceph|lustre|fuse\S*) /;

export function lockingProcess(sysfs: Sysfs, disk: string): string | undefined {
  const node = sysfs.stat(nodeOf(disk));
  if (node === undefined) return undefined;
  const filesystem = deviceNumber(node.dev)
    .split(':')
    .map((part) => Number(part).toString(16).padStart(2, '0'));
  const pattern = new RegExp(
    `^\\d+: FLOCK +ADVISORY +\\w+ +(\\S+) +${filesystem.join(':')}:${node.ino} `,
    'gm',
  );
  const holders = Array.from((sysfs.text('/proc/locks') ?? '').matchAll(pattern), ([, id]) => id);
  // udev takes the lock for each probe.
  return holders.find((id) => !sysfs.text(`/proc/${id}/comm`)?.includes('udev'));
}

function usesByProcess(sysfs: Sysfs, id: string): Use[] {
  let remoteMounts: (string | undefined)[] | undefined;
  return sysfs.list(`/proc/${id}/fd`).flatMap((descriptor) => {
    const link = `/proc/${id}/fd/${descriptor}`;
    const path = sysfs.link(link);
    if (!path?.startsWith('/') || /^\/dev\/(null$|pts\/|tty)/.test(path)) return [];
    const about = sysfs.text(`/proc/${id}/fdinfo/${descriptor}`) ?? '';
    const field = (name: string): string => new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(about)?.[1] ?? '0';
    remoteMounts ??= sysfs.lines(`/proc/${id}/mountinfo`).map((line) => REMOTE_MOUNT.exec(line)?.[1]);
    if (remoteMounts.includes(field('mnt_id'))) return [];
    // The link's text is the opener's name for it, which in a container can be any disk's.
    const use = useOfPath(sysfs, sysfs.stat(link) ? link : path);
    const writes = (parseInt(field('flags'), 8) & ACCESS_MODE) !== 0;
    if (!writes && !PASSTHROUGH.test(use.device ?? '')) return [];
    const who = `process ${id} (${sysfs.text(`/proc/${id}/comm`)})`;
    return [{ ...use, reason: `${who} has ${path} open${writes ? ' for writing' : ''}` }];
  });
}

/**
 * What other processes can write to. A virtual machine or a stray fio makes no exclusive claim, so only this finds
 * it. An ordinary user sees only their own processes.
 */
export function processUses(sysfs: Sysfs): Use[] {
  const own = sysfs.link('/proc/self');
  return sysfs
    .list('/proc')
    .filter((id) => /^\d+$/.test(id) && id !== own)
    .flatMap((id) => usesByProcess(sysfs, id));
}
