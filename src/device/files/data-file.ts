import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import type { FileSupport } from '../platform.js';

/** Creates the file if need be, and makes it exactly `sizeBytes` long. */
export async function sizeFile(
  path: string,
  sizeBytes: number,
  files: FileSupport,
  signal: AbortSignal,
): Promise<void> {
  const file = await open(path, constants.O_RDWR | constants.O_CREAT, 0o600);
  try {
    const { size } = await file.stat();
    if (size === sizeBytes) return;
    try {
      await (size > sizeBytes ? file.truncate(sizeBytes) : files.allocate(file.fd, sizeBytes, signal));
    } catch (error) {
      // A part-way allocation would keep the filesystem full, and the results may need the room.
      await file.truncate(size);
      throw error;
    }
    await file.sync();
  } finally {
    await file.close();
  }
}

export async function flushFile(path: string): Promise<void> {
  const file = await open(path, 'r+');
  try {
    await file.sync();
  } finally {
    await file.close();
  }
}
