import { GIB } from '../../../model/units.js';
import type { Drive } from '../drive/drive.js';
import { slowIoctl } from '../syscalls.js';
import type { Sysfs } from '../sysfs.js';
import { blockDirectory, wholeDiskOf } from '../topology.js';
import type { Eraser } from './eraser.js';

const BLKDISCARD = 0x1277;

/** On the claimed descriptor: blkdiscard would want a claim of its own. In steps, so that an interrupt is heard. */
async function discard(sizeBytes: number, signal: AbortSignal, descriptor: number): Promise<void> {
  for (let at = 0; at < sizeBytes; at += GIB) {
    signal.throwIfAborted();
    const range = BigUint64Array.of(BigInt(at), BigInt(Math.min(GIB, sizeBytes - at)));
    await slowIoctl(descriptor, BLKDISCARD, new Uint8Array(range.buffer));
  }
}

export function discardErasers(sysfs: Sysfs, { name, sizeBytes }: Drive): Eraser[] {
  if (!sysfs.number(`${blockDirectory(wholeDiskOf(sysfs, name))}/queue/discard_max_bytes`)) return [];
  return [{ method: 'discard', erase: (signal, descriptor) => discard(sizeBytes, signal, descriptor) }];
}
