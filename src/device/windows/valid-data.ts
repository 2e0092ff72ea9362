// NTFS keeps a valid data length for each file. A read past it is answered with zeros and never reaches the drive,
// and a write past it blocks while NTFS zeroes the gap, which takes minutes in the middle of a large file.
import { fstatSync, fsync, ftruncateSync, statSync, write } from 'node:fs';
import { promisify } from 'node:util';
import { MIB } from '../../model/units.js';
import { ACCESS, control, openHandle, reopenHandle, using } from '../../system/windows/handles.js';
import { win32 } from '../../system/windows/win32.js';
import { enablePrivilege, keepPrivate, WRITE_DAC } from './security.js';

const ZEROING_STEP_BYTES = 256 * MIB;
const FSCTL_QUERY_FILE_REGIONS = 0x9_0284;
/** FILE_REGION_OUTPUT, with its first FILE_REGION_INFO. */
const REGIONS = { count: 8, offset: 16, length: 24, usage: 32, bytes: 40 };
const STAT_BLOCK_BYTES = 512;

/** The file then shows whatever its blocks held before, so it is first closed to other users. */
function declareValid(descriptor: number, sizeBytes: number): boolean {
  if (!enablePrivilege('SeManageVolumePrivilege')) return false;
  try {
    // The privilege counts only for a handle that was opened with it.
    const handle = reopenHandle(win32().uv_get_osfhandle(descriptor), ACCESS.write + WRITE_DAC);
    return using(handle, () => keepPrivate(handle) && win32().SetFileValidData(handle, sizeBytes) !== 0);
  } catch {
    return false;
  }
}

/** At once for an administrator. Otherwise Windows is made to zero the file, in steps so that an interrupt is heard. */
export async function allocate(descriptor: number, sizeBytes: number, signal: AbortSignal): Promise<void> {
  let validBytes = fstatSync(descriptor).size;
  ftruncateSync(descriptor, sizeBytes);
  if (declareValid(descriptor, sizeBytes)) return;
  while (validBytes < sizeBytes) {
    signal.throwIfAborted();
    validBytes = Math.min(sizeBytes, validBytes + ZEROING_STEP_BYTES);
    await promisify(write)(descriptor, Buffer.alloc(1), 0, 1, validBytes - 1);
    await promisify(fsync)(descriptor);
  }
}

export function validDataBytes(regions: Buffer): number {
  const valid =
    regions.length >= REGIONS.bytes &&
    regions.readUInt32LE(REGIONS.count) > 0 &&
    regions.readBigInt64LE(REGIONS.offset) === 0n &&
    regions.readUInt32LE(REGIONS.usage) !== 0;
  return valid ? Number(regions.readBigInt64LE(REGIONS.length)) : 0;
}

/** False also where the filesystem cannot say. */
export function isFullyWritten(path: string): boolean {
  const { size, blocks } = statSync(path);
  try {
    const regions = using(openHandle(path, ACCESS.read), (handle) =>
      control(handle, FSCTL_QUERY_FILE_REGIONS, null, 4096),
    );
    return validDataBytes(regions) >= size && blocks * STAT_BLOCK_BYTES >= size;
  } catch {
    return false;
  }
}
