import { closeSync, constants, ftruncateSync, openSync, statfsSync, statSync } from 'node:fs';
import { errorCodeOf, InputError } from '../../model/errors.js';
import type { Lock, Platform } from '../platform.js';

const windows = process.platform === 'win32';

/** Node passes both flags through but names neither: libuv's UV_FS_O_EXLOCK, and BSD's O_EXLOCK. */
const OPEN_LOCKED = windows ? 0x1000_0000 : 0x20 | constants.O_NONBLOCK;
const STAT_BLOCK_BYTES = 512;

function tryLock(path: string): Lock | undefined {
  try {
    const descriptor = openSync(path, constants.O_RDONLY | OPEN_LOCKED);
    return { release: () => closeSync(descriptor) };
  } catch (error) {
    if (errorCodeOf(error) === 'EBUSY' || errorCodeOf(error) === 'EAGAIN') return undefined;
    throw error;
  }
}

/** Directories and files with nothing but Node: for systems that have no folder of their own. */
export const portable: Platform = {
  files: {
    storageOf(realPath) {
      const device = statSync(realPath).dev;
      return {
        // On Windows `dev` is the volume's serial number. Elsewhere it can change with a reboot.
        volumeId: String(windows ? device : statfsSync(realPath).blocks),
        drive: {},
        // Aligned for every drive, where the true size is not known.
        sectorBytes: 4096,
        type: 'ssd',
        backingDisks: [`volume ${device}`],
        warnings: [],
      };
    },
    tryLock,
    allocate: async (descriptor, sizeBytes) => ftruncateSync(descriptor, sizeBytes),
    isFullyWritten(path) {
      const { blocks, size } = statSync(path);
      return blocks * STAT_BLOCK_BYTES >= size;
    },
    systemUseOf: () => undefined,
  },
  namesDisk: (target) => (windows ? /^[\\/]{2}\.[\\/]/ : /^\/dev\/r?disk\d/).test(target),
  async disks() {
    throw new InputError(`Whole disks are not supported on ${process.platform}. Test a directory or a file.`);
  },
  async virtualDisks() {
    throw new InputError(`Images cannot be attached on ${process.platform}.`);
  },
};
