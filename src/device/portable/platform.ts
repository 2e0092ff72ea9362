import { constants, ftruncateSync, statfsSync, statSync } from 'node:fs';
import { InputError } from '../../model/errors.js';
import type { Platform } from '../platform.js';
import { tryOpenLocked } from './lock.js';

/** BSD's, which Node passes through but does not name. */
const O_EXLOCK = 0x20;
const STAT_BLOCK_BYTES = 512;
const SYSTEM = process.platform === 'darwin' ? 'macOS' : process.platform;

/** Directories and files with nothing but Node: for systems that have no folder of their own. */
export const portable: Platform = {
  files: {
    storageOf: (realPath) => ({
      // The device number can change with a reboot.
      volumeId: String(statfsSync(realPath).blocks),
      drive: {},
      // Aligned for every drive, where the true size is not known.
      sectorBytes: 4096,
      type: 'ssd',
      backingDisks: [`volume ${statSync(realPath).dev}`],
      warnings: [
        {
          kind: 'note',
          detail: `on ${SYSTEM} each I/O in flight takes a thread, and the drive is taken for an SSD unless --target-type says otherwise. Not available: whole disks, purge, trim, placement, pinning to CPUs, and the drive's model and counters`,
        },
      ],
    }),
    tryLock: (path) => tryOpenLocked(path, O_EXLOCK | constants.O_NONBLOCK),
    allocate: async (descriptor, sizeBytes) => ftruncateSync(descriptor, sizeBytes),
    isFullyWritten(path) {
      const { blocks, size } = statSync(path);
      return blocks * STAT_BLOCK_BYTES >= size;
    },
    systemUseOf: () => undefined,
  },
  namesDisk: (target) => /^\/dev\/(r?disk|n?da|ada|nvd)\d/.test(target),
  async disks() {
    throw new InputError(`Whole disks are not supported on ${SYSTEM}. Test a directory or a file.`);
  },
  async virtualDisks() {
    throw new InputError(`Images cannot be attached on ${SYSTEM}. Use Linux or Windows.`);
  },
};
