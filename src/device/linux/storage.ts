import type { Warning } from '../../model/results/warnings.js';
import { runTool } from '../../system/tool.js';
import type { DeviceOptions } from '../device.js';
import type { Storage } from '../platform.js';
import { preferredCpus } from './cpus.js';
import { type Drive, readDrive } from './drive/drive.js';
import { healthReaderOf } from './drive/health.js';
import { readSetup } from './drive/setup.js';
import { kernelExports } from './guards/exports.js';
import { type Mount, mountOf, readMounts, swapPaths, systemDisks } from './guards/mounts.js';
import { processUses } from './guards/openers.js';
import { useOfPath } from './guards/uses.js';
import type { Sysfs } from './sysfs.js';
import { disksBeneath, isSameFile, loopsBackedBy, nameOfNode, nodeOf, withAllAbove } from './topology.js';

const PAGE_BYTES = 4096;
const FILLS_DRIVE_SHARE = 0.9;

const CAVEATS: [RegExp, string][] = [
  [/^(tmpfs|ramfs|devtmpfs|rootfs)$/, 'which lives in memory: the figures say nothing about a drive'],
  [
    /^(nfs\d?|cifs|smb3|9p|virtiofs|ceph|lustre|fuse.*)$/,
    'so the figures include a server or a network, and its caches',
  ],
  [
    /^(btrfs|zfs|bcachefs|f2fs)$/,
    'which writes changed blocks elsewhere: the drive does not see the pattern that a test asks for',
  ],
];

function caveatsOf(path: string, filesystem: string): Warning[] {
  return CAVEATS.filter(([pattern]) => pattern.test(filesystem)).map(([, caveat]) => ({
    kind: 'note',
    detail: `${path} is on ${filesystem}, ${caveat}`,
  }));
}

function hasOtherUsers(sysfs: Sysfs, drive: Drive, own: Mount, mounts: readonly Mount[]): boolean {
  const others = withAllAbove(sysfs, drive.name).filter((name) => !own.devices.includes(name));
  const inUse = [
    ...mounts.flatMap(({ devices }) => devices),
    ...swapPaths(sysfs).map((path) => nameOfNode(sysfs, path)),
  ];
  return others.some((name) => inUse.includes(name));
}

export function storageOf(sysfs: Sysfs, realPath: string, options: DeviceOptions): Storage {
  const mounts = readMounts(sysfs);
  const mount = mountOf(mounts, realPath);
  const volumes = (mount?.devices ?? []).map((name) => readDrive(sysfs, name));
  const disks = [...new Set(volumes.flatMap(({ name }) => disksBeneath(sysfs, name)))];
  const drives = disks.map((name) => readDrive(sysfs, name));
  const only = drives.length === 1 ? drives[0] : undefined;
  const system = systemDisks(sysfs, mounts);
  const isVolume =
    mount?.point === realPath &&
    mount.root === '/' &&
    disks.length > 0 &&
    !disks.some((disk) => system.includes(disk));
  // btrfs quietly sends direct I/O that is not aligned to its own block through the page cache.
  const leastSectorBytes = volumes.length === 0 || mount?.filesystem === 'btrfs' ? PAGE_BYTES : 0;
  return {
    volumeId:
      drives
        .map(({ uniqueId }) => uniqueId)
        .sort()
        .join('+') ||
      (mount?.filesystem ?? 'unknown'),
    drive: only?.label ?? {},
    readSetup: only && (() => readSetup({ sysfs, run: runTool }, only)),
    sectorBytes: Math.max(leastSectorBytes, ...volumes.map((volume) => volume.logicalSectorBytes)),
    type: drives.some((drive) => drive.rotational && !drive.virtual) ? 'hdd' : 'ssd',
    backingDisks: disks.length > 0 ? disks : [mount?.source ?? realPath],
    preferredCpus: preferredCpus(sysfs, disks[0]),
    warnings: caveatsOf(realPath, mount?.filesystem ?? ''),
    volume: isVolume
      ? {
          fillsDrive:
            only !== undefined &&
            volumes.some(({ sizeBytes }) => sizeBytes >= only.sizeBytes * FILLS_DRIVE_SHARE),
          readHealth:
            only && !hasOtherUsers(sysfs, only, mount, mounts)
              ? healthReaderOf(sysfs, only, options)
              : undefined,
        }
      : undefined,
  };
}

export function systemUseOf(sysfs: Sysfs, realPath: string): string | undefined {
  if (swapPaths(sysfs).some((path) => isSameFile(sysfs, realPath, path))) return 'it is in use as swap';
  const [loop] = loopsBackedBy(sysfs, realPath);
  if (loop) return `it is attached as ${nodeOf(loop)}. Test that device, or detach it`;
  const { file } = useOfPath(sysfs, realPath);
  const use = file && [...kernelExports(sysfs), ...processUses(sysfs)].find((other) => other.file === file);
  return use && `another run or program holds it: ${use.reason}`;
}
