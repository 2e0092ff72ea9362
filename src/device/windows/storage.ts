import { relative } from 'node:path/win32';
import type { Warning } from '../../model/results/warnings.js';
import type { DriveFacts } from '../../system/windows/drive-facts.js';
import type { DeviceOptions } from '../device.js';
import type { Storage } from '../platform.js';
import { healthReaderOf } from './health.js';
import { diskPath } from './names.js';
import type { Volume } from './volumes.js';

const PAGE_BYTES = 4096;
const FILLS_DRIVE_SHARE = 0.9;

/** What Windows says of a path. */
export interface Surroundings {
  volume: Volume;
  /** The one that Windows runs from. */
  systemVolume: Volume;
  encoding?: 'compressed' | 'encrypted';
  driveOf(disk: number): DriveFacts & { sizeBytes?: number };
}

function caveatsOf(path: string, { volume, encoding }: Surroundings): Warning[] {
  return [
    volume.medium === 'memory' && 'is on a RAM disk: the figures say nothing about a drive',
    volume.medium === 'network' &&
      'is on a share, so the figures include a network and a server, and its caches',
    volume.filesystem === 'ReFS' &&
      'is on ReFS, which may write changed blocks elsewhere: the drive need not see the pattern that a test asks for',
    encoding && `is ${encoding} by NTFS, which does its I/O one at a time: the figures are not the drive's`,
  ].flatMap((caveat) => (caveat ? [{ kind: 'note', detail: `${path} ${caveat}` }] : []));
}

export function storageOf(realPath: string, surroundings: Surroundings, options: DeviceOptions): Storage {
  const { volume, systemVolume, driveOf } = surroundings;
  const disks = [...new Set(volume.extents.map(({ disk }) => disk))];
  const drives = disks.map(driveOf);
  const only = drives.length === 1 ? drives[0] : undefined;
  const isSystems =
    relative(volume.root, systemVolume.root) === '' ||
    systemVolume.extents.some(({ disk }) => disks.includes(disk));
  const isVolume = relative(volume.root, realPath) === '' && volume.medium === 'disk' && !isSystems;
  const volumeBytes = volume.extents.reduce((sum, { lengthBytes }) => sum + lengthBytes, 0);
  const fillsDrive = volumeBytes >= (only?.sizeBytes ?? Infinity) * FILLS_DRIVE_SHARE;
  return {
    // A clone of the volume has its serial number too, but not its drive's.
    volumeId: [volume.serial.toString(16), ...drives.map(({ serial }) => serial ?? '').sort()].join('+'),
    drive: { model: only?.model, serial: only?.serial, firmware: only?.firmware },
    sectorBytes: (volume.medium === 'disk' && volume.sectorBytes) || PAGE_BYTES,
    type: drives.some(({ rotational }) => rotational) ? 'hdd' : 'ssd',
    backingDisks: disks.length > 0 ? disks.map(diskPath) : [volume.root],
    warnings: caveatsOf(realPath, surroundings),
    volume: isVolume
      ? { fillsDrive, readHealth: fillsDrive ? healthReaderOf(disks[0]!, only?.busType, options) : undefined }
      : undefined,
  };
}
