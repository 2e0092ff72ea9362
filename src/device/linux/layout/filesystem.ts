import { existsSync, mkdirSync, mkdtempSync, rmdirSync } from 'node:fs';
import { basename, join } from 'node:path/posix';
import { InputError } from '../../../model/errors.js';
import { formatBytes, GIB, KIB, MIB } from '../../../model/units.js';
import type { Filesystem } from '../../device.js';
import { patiently } from '../guards/hold.js';
import { readMounts } from '../guards/mounts.js';
import { isRunMount, MOUNT_ROOT, mountsOn } from '../guards/refusals.js';
import type { Host } from '../host.js';

export type LinuxFilesystem = Exclude<Filesystem, 'ntfs'>;

const EXT4_MAX_FILE_BYTES = 16 * KIB * GIB;
const MKFS_TIMEOUT_SECONDS = 3600;

// No discard, which would be a purge that nobody asked for, and nothing left for the kernel to initialise in the
// background of a measurement.
const KINDS = {
  ext4: {
    leastBytes: 16 * MIB,
    overheadBytes: (sizeBytes: number) => Math.min(sizeBytes * 0.3, 48 * MIB),
    maxLabelBytes: 16,
    flags: ['-q', '-F', '-b', '4096', '-E', 'nodiscard,lazy_itable_init=0,lazy_journal_init=0'],
    forTests: ['-m', '0', '-N', '1024', '-O', '^resize_inode'],
  },
  xfs: {
    leastBytes: 300 * MIB,
    overheadBytes: () => 96 * MIB,
    maxLabelBytes: 12,
    flags: ['-q', '-f', '-K'],
    forTests: [],
  },
};

export function chooseFilesystem(asked: Filesystem | undefined, sizeBytes: number): LinuxFilesystem {
  if (asked === 'ntfs') throw new InputError('ntfs is for Windows. Use --filesystem ext4 or xfs.');
  const tooLarge = sizeBytes >= EXT4_MAX_FILE_BYTES;
  if (asked === 'ext4' && tooLarge) {
    throw new InputError(
      'A file on ext4 ends at 16 TiB, short of this disk. Use --filesystem xfs, or --raw-disk.',
    );
  }
  return asked ?? (tooLarge ? 'xfs' : 'ext4');
}

export function requireRoom(filesystem: LinuxFilesystem, sizeBytes: number): void {
  const { leastBytes } = KINDS[filesystem];
  if (sizeBytes >= leastBytes) return;
  throw new InputError(
    `${filesystem} needs ${formatBytes(leastBytes)}, and would get ${formatBytes(sizeBytes)}. Use a larger disk, or more of it.`,
  );
}

export function requireLabel(filesystem: LinuxFilesystem, label: string): void {
  const { maxLabelBytes } = KINDS[filesystem];
  if (Buffer.byteLength(label) <= maxLabelBytes) return;
  throw new InputError(`The label "${label}" is too long: ${filesystem} takes ${maxLabelBytes} bytes.`);
}

/** On the low side, so that what fits in the plan fits in the run. */
export function estimateFreeBytes(filesystem: LinuxFilesystem, sizeBytes: number): number {
  return sizeBytes * 0.97 - KINDS[filesystem].overheadBytes(sizeBytes);
}

export async function makeFilesystem(
  { run }: Host,
  path: string,
  filesystem: LinuxFilesystem,
  options: { label: string; forTests?: { sizeBytes: number }; signal?: AbortSignal },
): Promise<void> {
  const { label, forTests, signal } = options;
  const kind = KINDS[filesystem];
  const args = [...kind.flags, '-L', label, ...(forTests ? kind.forTests : []), path];
  // A volume that takes no partition is narrowed by the size of its filesystem instead.
  if (forTests && filesystem === 'ext4') args.push(`${forTests.sizeBytes / KIB}k`);
  if (forTests && filesystem === 'xfs') args.unshift('-d', `size=${forTests.sizeBytes}`);
  await run(`mkfs.${filesystem}`, args, { signal, timeoutSeconds: MKFS_TIMEOUT_SECONDS });
}

/** At a new directory that only root can enter. */
export async function mountPrivately(
  { run }: Host,
  path: string,
  filesystem: LinuxFilesystem,
): Promise<string> {
  mkdirSync(MOUNT_ROOT, { recursive: true, mode: 0o700 });
  const point = mkdtempSync(join(MOUNT_ROOT, `${basename(path)}-`));
  try {
    await run('mount', ['-t', filesystem, '-o', 'noatime,nodev,nosuid,noexec', path, point]);
  } catch (error) {
    removePoint(point);
    throw error;
  }
  return point;
}

function removePoint(point: string): void {
  try {
    rmdirSync(point);
  } catch {
    // Something is mounted there after all, and is found again by its disk.
  }
}

/**
 * Unmounts what any run mounted from the disk, or from a drive that has since been pulled out. The caller holds
 * the disk's lock, so no live run's mount is among them.
 */
export async function unmountRunMounts({ sysfs, run }: Host, disk: string): Promise<void> {
  const mounts = readMounts(sysfs).filter(isRunMount);
  const orphaned = mounts.filter(({ devices, source }) => devices.length === 0 && !existsSync(source));
  for (const { point } of [...mountsOn(sysfs, disk, mounts), ...orphaned]) {
    const unmount = async (...flags: string[]): Promise<boolean> => {
      await run('umount', [...flags, point], { allowFailure: true });
      return !readMounts(sysfs).some((mount) => mount.point === point);
    };
    // A lazy unmount hides the filesystem but keeps its claim, so the disk still cannot be erased under its user.
    if (!(await patiently(unmount))) await unmount('--lazy');
    removePoint(point);
  }
}
