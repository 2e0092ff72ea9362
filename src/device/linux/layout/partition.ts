import { existsSync } from 'node:fs';
import { RunError } from '../../../model/errors.js';
import { MIB, roundDown } from '../../../model/units.js';
import { type Hold, patiently } from '../guards/hold.js';
import type { Host } from '../host.js';
import type { Sysfs } from '../sysfs.js';
import { blockDirectory, nodeOf, partitionNumber, partitionsOf, sectorsAsBytes } from '../topology.js';

export const PARTITION_TOOLS = ['sfdisk', 'partx'];

/** Left before the partition, to align it, and after it, for GPT's second copy. */
const MARGIN_BYTES = MIB;
const UDEV_SOCKET = '/run/udev/control';

/** A partition or a device-mapper volume takes a filesystem directly. */
export function takesPartitions(sysfs: Sysfs, name: string): boolean {
  return name.startsWith('loop') && partitionNumber(sysfs, name) === undefined
    ? true
    : (sysfs.number(`${blockDirectory(name)}/ext_range`) ?? 1) > 1;
}

export function largestPartitionBytes(diskBytes: number): number {
  return Math.max(0, roundDown(diskBytes, MIB) - 2 * MARGIN_BYTES);
}

/** Makes the kernel forget the disk's partitions. Nothing on the disk changes. */
export async function forgetPartitions({ sysfs, run }: Host, hold: Hold): Promise<void> {
  for (const name of partitionsOf(sysfs, hold.drive.name)) {
    const args = ['--delete', '--nr', String(partitionNumber(sysfs, name)), hold.path];
    const gone = async (): Promise<boolean> => {
      await run('partx', args, { allowFailure: true });
      return !partitionsOf(sysfs, hold.drive.name).includes(name);
    };
    if (!(await patiently(gone)))
      throw new RunError(`A program has ${nodeOf(name)} open. End it, and try again.`);
  }
}

/** Replaces whatever the disk holds with a GPT and one partition, and returns that partition's path. */
export async function makePartition(
  host: Host,
  hold: Hold,
  sizeBytes: number,
  signal?: AbortSignal,
): Promise<string> {
  const { sysfs, run } = host;
  const { name, logicalSectorBytes } = hold.drive;
  await hold.claim();
  await forgetPartitions(host, hold);
  const input = `label: gpt\nstart=${MARGIN_BYTES / logicalSectorBytes}, size=${sizeBytes / logicalSectorBytes}, name=drivescore\n`;
  // The kernel will not read a table again while we claim the disk, and some kernels read none: partx tells it.
  const flags = ['--quiet', '--no-reread', '--no-tell-kernel', '--wipe=always', '--wipe-partitions=always'];
  await run('sfdisk', [...flags, hold.path], { input, signal });
  await run('partx', ['--add', '--nr', '1', hold.path], { signal });
  const made = partitionsOf(sysfs, name).find((one) => sectorsAsBytes(sysfs, one, 'size') === sizeBytes);
  if (made === undefined || !(await patiently(() => existsSync(nodeOf(made))))) {
    throw new RunError(`The new partition of ${nodeOf(name)} did not appear in /dev. Use --raw-disk.`);
  }
  // Handled late, the old partition's removal would make systemd unmount its successor.
  if (sysfs.stat(UDEV_SOCKET))
    await run('udevadm', ['settle', '--timeout=10'], { allowFailure: true, signal }).catch(() => undefined);
  return nodeOf(made);
}
