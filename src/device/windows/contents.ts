import { formatBytes } from '../../model/units.js';
import type { Disk, Partition } from './inventory.js';

export const partitionName = ({ path }: Disk, partition: number): string => `${path} partition ${partition}`;

/** Such as `NTFS "photos"`. Windows recognises few filesystems, so one that it does not may still hold data. */
export function signatureOf({ role, filesystem, label }: Partition): string | undefined {
  return role ?? (filesystem ? `${filesystem}${label ? ` "${label}"` : ''}` : undefined);
}

/** A line for the partition table, if there is one, and one for each partition. */
export function describeContents(disk: Disk): string[] {
  return [
    ...(disk.table ? [`${disk.path}: ${disk.table} partition table`] : []),
    ...disk.partitions.map(
      (partition) =>
        `${partitionName(disk, partition.number)} (${formatBytes(partition.sizeBytes)}): ${signatureOf(partition) ?? 'nothing that Windows recognises'}`,
    ),
  ];
}
