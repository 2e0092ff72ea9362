import { toNamespacedPath } from 'node:path/win32';
import { askDevice } from '../../system/windows/drive-facts.js';
import { receiveText, win32 } from '../../system/windows/win32.js';

const IOCTL_VOLUME_GET_VOLUME_DISK_EXTENTS = 0x56_0000;
/** VOLUME_DISK_EXTENTS is a count, and then these. */
const EXTENT = { first: 8, disk: 0, length: 16, bytes: 24 };
const DRIVE_TYPES: Record<number, Volume['medium']> = { 4: 'network', 6: 'memory' };
const FILE_ATTRIBUTE = { compressed: 0x800, encrypted: 0x4000 };
const INVALID_ATTRIBUTES = -1;

/** The volume that holds a path. */
export interface Volume {
  /** Where it is mounted, with a final backslash. */
  root: string;
  serial: number;
  filesystem?: string;
  medium: 'disk' | 'network' | 'memory';
  /** 0 when it does not say. */
  sectorBytes: number;
  extents: { disk: number; lengthBytes: number }[];
}

export function decodeExtents(answer: Buffer): Volume['extents'] {
  const room = Math.floor((answer.length - EXTENT.first) / EXTENT.bytes);
  const length = room > 0 ? Math.min(room, answer.readUInt32LE(0)) : 0;
  return Array.from({ length }, (_, index) => {
    const extent = answer.subarray(EXTENT.first + index * EXTENT.bytes);
    return {
      disk: extent.readUInt32LE(EXTENT.disk),
      lengthBytes: Number(extent.readBigInt64LE(EXTENT.length)),
    };
  });
}

export function volumeOf(path: string): Volume {
  const calls = win32();
  const root = receiveText((buffer, size) => calls.GetVolumePathNameW(path, buffer, size)) ?? path;
  const [serial, sectorBytes, unused] = [new Uint32Array(1), new Uint32Array(1), new Uint32Array(1)];
  const filesystem = receiveText((buffer, size) =>
    calls.GetVolumeInformationW(root, null, 0, serial, null, null, buffer, size),
  );
  calls.GetDiskFreeSpaceW(root, unused, sectorBytes, unused, unused);
  const name = receiveText((buffer, size) => calls.GetVolumeNameForVolumeMountPointW(root, buffer, size));
  return {
    root,
    serial: serial[0]!,
    filesystem,
    medium: DRIVE_TYPES[calls.GetDriveTypeW(root)] ?? 'disk',
    sectorBytes: sectorBytes[0]!,
    // Without its final backslash, the name is that of the volume itself and not of its root directory.
    extents: name ? decodeExtents(askDevice(name.slice(0, -1), IOCTL_VOLUME_GET_VOLUME_DISK_EXTENTS)) : [],
  };
}

/** What NTFS does to the file's data, or to that of new files in the directory. */
export function encodingOf(path: string): keyof typeof FILE_ATTRIBUTE | undefined {
  const attributes = win32().GetFileAttributesW(toNamespacedPath(path));
  if (attributes === INVALID_ATTRIBUTES) return undefined;
  return (['compressed', 'encrypted'] as const).find((name) => attributes & FILE_ATTRIBUTE[name]);
}
