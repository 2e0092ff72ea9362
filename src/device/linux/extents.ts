import { closeSync, fstatSync, ftruncateSync, openSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { errorCodeOf } from '../../model/errors.js';
import { GIB } from '../../model/units.js';
import { fallocate, firstHoleBytes, ioctl } from './syscalls.js';

// linux/fiemap.h
const FS_IOC_FIEMAP = 0xc020660b;
const FIEMAP_FLAG_SYNC = 1;
const FIEMAP_EXTENT_UNWRITTEN = 0x800;
const HEADER = { start: 0, length: 8, flags: 16, mappedExtents: 20, extentCount: 24, bytes: 32 };
const EXTENT = { logical: 0, length: 16, flags: 40, bytes: 56 };
const EXTENTS_PER_CALL = 512;

/** In steps, so that an interrupt is heard while terabytes are reserved. */
export async function allocate(descriptor: number, sizeBytes: number, signal: AbortSignal): Promise<void> {
  try {
    for (let at = fstatSync(descriptor).size; at < sizeBytes; at += GIB) {
      signal.throwIfAborted();
      fallocate(descriptor, at, Math.min(GIB, sizeBytes - at));
      await setImmediate();
    }
  } catch (error) {
    if (errorCodeOf(error) !== 'ENOTSUP') throw error;
    ftruncateSync(descriptor, sizeBytes);
  }
}

function extentsAreWritten(descriptor: number, sizeBytes: number): boolean {
  const map = Buffer.alloc(HEADER.bytes + EXTENTS_PER_CALL * EXTENT.bytes);
  let writtenBytes = 0;
  while (writtenBytes < sizeBytes) {
    map.writeBigUInt64LE(BigInt(writtenBytes), HEADER.start);
    map.writeBigUInt64LE(BigInt(sizeBytes - writtenBytes), HEADER.length);
    map.writeUInt32LE(FIEMAP_FLAG_SYNC, HEADER.flags);
    map.writeUInt32LE(EXTENTS_PER_CALL, HEADER.extentCount);
    ioctl(descriptor, FS_IOC_FIEMAP, map);
    const count = map.readUInt32LE(HEADER.mappedExtents);
    if (count === 0) return false;
    for (let index = 0; index < count; index++) {
      const extent = map.subarray(HEADER.bytes + index * EXTENT.bytes);
      const startBytes = Number(extent.readBigUInt64LE(EXTENT.logical));
      if (startBytes > writtenBytes || extent.readUInt32LE(EXTENT.flags) & FIEMAP_EXTENT_UNWRITTEN)
        return false;
      writtenBytes = startBytes + Number(extent.readBigUInt64LE(EXTENT.length));
    }
  }
  return true;
}

export function isFullyWritten(path: string): boolean {
  const descriptor = openSync(path, 'r');
  const { size, blocks } = fstatSync(descriptor);
  try {
    return extentsAreWritten(descriptor, size);
  } catch {
    // Second best: SEEK_HOLE takes an unwritten extent for data once it has been read into the page cache.
    return blocks * 512 >= size && firstHoleBytes(descriptor) >= size;
  } finally {
    closeSync(descriptor);
  }
}
