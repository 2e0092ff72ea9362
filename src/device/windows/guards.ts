import { InputError } from '../../model/errors.js';
import { diskRefusal } from '../whole-disk.js';
import type { Disk, Partition } from './inventory.js';
import { diskPath } from './names.js';

/** Runs give their volumes this label, so a killed run's drive letter does not keep the next one out. */
export const RUN_LABEL = 'drivescore-run';

export const isRunVolume = ({ label }: Partition): boolean => label === RUN_LABEL;

function usesOf({ system, pageFiles, clustered, partitions }: Disk): string[] {
  return [
    ...(system ? ['it is the system or boot disk'] : []),
    ...pageFiles.map((path) => `it holds the page file ${path}`),
    ...(clustered ? ['it belongs to a cluster'] : []),
    ...partitions.flatMap(({ role }) => (role && role !== 'reserved' ? [`it is part of a ${role}`] : [])),
    ...partitions
      .filter((partition) => !isRunVolume(partition))
      .flatMap(({ number, mounts }) => mounts.map((path) => `its partition ${number} is mounted at ${path}`)),
  ];
}

/** Why something else depends on the disk's bytes, under this number or through a second path to the same drive. */
export function reasonsInUse(disk: Disk, all: readonly Disk[]): string[] {
  const twins = all.filter(({ number, uniqueId }) => number !== disk.number && uniqueId === disk.uniqueId);
  const reasons = [
    ...usesOf(disk),
    ...twins.flatMap((twin) => usesOf(twin).map((use) => `it is also ${twin.path}, and ${use}`)),
  ];
  return [...new Set(reasons)];
}

/** Every reason not to test the disk. No option lifts any of them. */
export function refusalsOf(disk: Disk, all: readonly Disk[]): string[] {
  return [
    ...reasonsInUse(disk, all),
    ...(disk.offline ? ['it is offline'] : []),
    ...(disk.readOnly ? ['it is read-only'] : []),
    ...(disk.sizeBytes === 0 ? ['it is empty'] : []),
  ];
}

export function requireDisk(number: number, all: readonly Disk[]): Disk {
  const disk = all.find((one) => one.number === number);
  if (disk) return disk;
  // Windows leaves dynamic disks and the members of a storage pool out of its list.
  throw new InputError(
    `${diskPath(number)} is not among Windows' basic disks. "drivescore disks" lists them.`,
  );
}

export function requireTestable(disk: Disk, all: readonly Disk[]): void {
  const reasons = refusalsOf(disk, all);
  if (reasons.length > 0) throw diskRefusal(disk.path, reasons);
}
