import { errorCodeOf, messageOf } from '../../model/errors.js';
import { diskSizeBytes } from '../../system/windows/drive-facts.js';
import { ACCESS, openHandle, SHARE_ALL_BUT_WRITING, using } from '../../system/windows/handles.js';
import type { Platform } from '../platform.js';
import { tryOpenLocked } from '../portable/lock.js';
import { requireOptIn } from './host.js';
import { machine } from './machine.js';
import { diskPath, namesDisk, pathOf } from './names.js';
import { storageOf, type Surroundings } from './storage.js';
import { allocate, isFullyWritten } from './valid-data.js';
import { encodingOf, volumeOf } from './volumes.js';

/** libuv's flag for a file that is shared with nobody, which Node passes through but does not name. */
const UV_FS_O_EXLOCK = 0x1000_0000;

function surroundingsOf(path: string): Surroundings {
  return {
    volume: volumeOf(path),
    systemVolume: volumeOf(process.env.SystemRoot ?? 'C:\\Windows'),
    encoding: encodingOf(path),
    driveOf: (disk) => ({ ...machine.factsOf(disk), sizeBytes: diskSizeBytes(diskPath(disk)) }),
  };
}

/** Any other writer counts, which takes in page files, attached images and the disks of running virtual machines. */
function systemUseOf(path: string): string | undefined {
  try {
    return using(openHandle(path, ACCESS.write, 0, SHARE_ALL_BUT_WRITING), () => undefined);
  } catch (error) {
    if (errorCodeOf(error) === 'EBUSY') return 'Windows or another program is using it. Wait for that to end';
    return `${messageOf(error)}. Use another file, or a user who may`;
  }
}

export const windows: Platform = {
  files: {
    storageOf: (realPath, options) => storageOf(realPath, surroundingsOf(realPath), options),
    tryLock: (path) => tryOpenLocked(path, UV_FS_O_EXLOCK),
    allocate,
    isFullyWritten,
    systemUseOf,
  },
  namesDisk,
  pathOf,
  requireOptIn,
  disks: async () => (await import('./disks.js')).diskSupport(machine, windows.files),
  virtualDisks: async () => (await import('./images.js')).imageSupport(machine),
};
