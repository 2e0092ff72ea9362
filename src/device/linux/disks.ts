import { statSync } from 'node:fs';
import { InputError } from '../../model/errors.js';
import type { DiskSummary, DiskSupport, FileSupport } from '../platform.js';
import { requireFindable } from '../whole-disk.js';
import { openDisk } from './disk-target.js';
import { readDrive } from './drive/drive.js';
import { explainSizeless, readFirmware } from './drive/setup.js';
import { reasonsBusy } from './guards/disk-check.js';
import { readMounts, systemDisks } from './guards/mounts.js';
import { processUses } from './guards/openers.js';
import { mountsOn, refusalsOf } from './guards/refusals.js';
import type { Use } from './guards/uses.js';
import type { Host } from './host.js';
import type { Sysfs } from './sysfs.js';
import {
  blockDirectory,
  deviceNumber,
  mapperPathOf,
  nameOfNumber,
  nodeOf,
  sectorsAsBytes,
  withAllAbove,
} from './topology.js';

/** Memory, optical and floppy drives, and volumes made of other disks, which are listed with those. */
const NOT_A_DISK = /^(z?ram|sr|fd|dm-|md)\d/;

/** An NVMe drive's separate paths are hidden devices, with no node in /dev. */
function isPresent(sysfs: Sysfs, name: string): boolean {
  const exists = sectorsAsBytes(sysfs, name, 'size') > 0 || name.startsWith('nvme');
  return exists && sysfs.number(`${blockDirectory(name)}/hidden`) !== 1;
}

async function summarize(host: Host, name: string, writers: Use[]): Promise<DiskSummary> {
  const { sysfs } = host;
  const drive = readDrive(sysfs, name);
  const sizeless = await explainSizeless(host, drive);
  const { label, sizeBytes, rotational, logicalSectorBytes, physicalSectorBytes } = { ...drive, ...sizeless };
  const mounts = readMounts(sysfs);
  const reasons = sizeless ? [sizeless.reason] : refusalsOf(sysfs, name);
  if (reasons.length === 0) reasons.push(...reasonsBusy(sysfs, name, writers));
  return {
    path: nodeOf(name),
    ...label,
    // A disk in use is sent no command.
    firmware: reasons.length === 0 ? await readFirmware(host, drive) : label.firmware,
    sizeBytes,
    type: rotational ? 'hdd' : 'ssd',
    logicalSectorBytes,
    physicalSectorBytes: Math.max(physicalSectorBytes, logicalSectorBytes),
    volumes: withAllAbove(sysfs, name)
      .slice(1)
      .flatMap((volume) => [nodeOf(volume), mapperPathOf(sysfs, volume) ?? []].flat()),
    mounts: mountsOn(sysfs, name, mounts).map(({ point }) => point),
    system: systemDisks(sysfs, mounts).includes(name),
    testable: reasons.length === 0,
    reasons,
  };
}

/** By the node's device number: neither a link nor a misnamed node can make one disk pass for another. */
export function nameOfTarget(sysfs: Sysfs, target: string): string {
  const name = nameOfNumber(sysfs, deviceNumber(statSync(target, { bigint: true }).rdev));
  if (name === undefined)
    throw new InputError(`No drive is behind ${target}. "drivescore disks" lists them.`);
  return name;
}

export function diskSupport(host: Host, files: FileSupport): DiskSupport {
  const { sysfs } = host;
  return {
    async list() {
      const writers = processUses(sysfs);
      const names = sysfs
        .list('/sys/block')
        .filter((name) => !NOT_A_DISK.test(name) && isPresent(sysfs, name));
      return Promise.all(names.map((name) => summarize(host, name, writers)));
    },
    open: async (target, options) => openDisk(host, nameOfTarget(sysfs, target), options, files),
    async find(uniqueId) {
      requireFindable(uniqueId);
      return sysfs
        .list('/sys/class/block')
        .filter((name) => isPresent(sysfs, name) && readDrive(sysfs, name).uniqueId === uniqueId)
        .map(nodeOf);
    },
  };
}
