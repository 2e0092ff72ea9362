import { InputError } from '../../model/errors.js';
import { formatBytes, MIB, roundDown } from '../../model/units.js';
import type { Filesystem } from '../device.js';
import type { VolumeMaker } from '../disk-layouts.js';
import { RUN_LABEL } from './guards.js';
import type { Hold } from './hold.js';
import type { Disk } from './inventory.js';

const LEAST_BYTES = 32 * MIB;
const MAX_LABEL_CHARACTERS = 32;
/** Both copies of the GPT, alignment, and the reserved partition of up to 128 MiB that Windows adds. */
const TABLE_BYTES = 132 * MIB;

export function requireNtfs(asked: Filesystem | undefined): void {
  if ((asked ?? 'ntfs') !== 'ntfs') throw new InputError(`${asked} is for Linux. Use --filesystem ntfs.`);
}

export function requireLabel(label: string): void {
  if (label.length <= MAX_LABEL_CHARACTERS) return;
  throw new InputError(`The label "${label}" is too long: ntfs takes ${MAX_LABEL_CHARACTERS} characters.`);
}

export function ntfsMaker({ sizeBytes: diskBytes }: Disk): VolumeMaker<Hold> {
  return {
    mostBytes: roundDown(Math.max(0, diskBytes - TABLE_BYTES), MIB),
    requireRoom(sizeBytes) {
      if (sizeBytes >= LEAST_BYTES) return;
      throw new InputError(
        `ntfs needs ${formatBytes(LEAST_BYTES)}, and would get ${formatBytes(sizeBytes)}. Use a larger disk, or more of it.`,
      );
    },
    estimateFreeBytes: (sizeBytes) => sizeBytes * 0.97 - Math.min(sizeBytes * 0.4, 128 * MIB),
    async make(hold, sizeBytes, signal) {
      signal.throwIfAborted();
      const partition = await hold.partition(sizeBytes);
      // The letter comes last, or Explorer would offer to format the partition.
      await hold.format(partition, RUN_LABEL);
      return hold.mount(partition);
    },
  };
}
