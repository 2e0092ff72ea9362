import type { DiskSummary, DiskSupport, FileSupport } from '../platform.js';
import { requireFindable } from '../whole-disk.js';
import { openDisk } from './disk-target.js';
import { refusalsOf } from './guards.js';
import { type Host, requireOptIn } from './host.js';
import { type Disk, readDisks } from './inventory.js';
import { diskNumberOf } from './names.js';

function summarize(host: Host, disk: Disk, all: readonly Disk[]): DiskSummary {
  const { path, label, sizeBytes, logicalSectorBytes, physicalSectorBytes, partitions, system } = disk;
  const reasons = refusalsOf(disk, all);
  const lock = host.tryLock(disk.number);
  if (lock) lock.release();
  else reasons.push('another run holds it');
  return {
    path,
    ...label,
    sizeBytes,
    type: host.factsOf(disk.number).rotational ? 'hdd' : 'ssd',
    logicalSectorBytes,
    physicalSectorBytes,
    volumes: partitions.flatMap(({ volume }) => volume ?? []),
    mounts: partitions.flatMap(({ mounts }) => mounts),
    system,
    testable: reasons.length === 0,
    reasons,
  };
}

export function diskSupport(host: Host, files: FileSupport): DiskSupport {
  return {
    list: async () => (await readDisks(host)).map((disk, _, all) => summarize(host, disk, all)),
    async open(target, options) {
      const number = diskNumberOf(target);
      requireOptIn(options.experimental);
      return openDisk(host, number, options, files);
    },
    async find(uniqueId) {
      requireFindable(uniqueId);
      return (await readDisks(host)).filter((disk) => disk.uniqueId === uniqueId).map(({ path }) => path);
    },
  };
}
