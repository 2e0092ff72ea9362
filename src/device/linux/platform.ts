import { closeSync, openSync, statSync } from 'node:fs';
import { InputError } from '../../model/errors.js';
import type { Lock, Platform } from '../platform.js';
import { allocate, isFullyWritten } from './extents.js';
import { storageOf, systemUseOf } from './storage.js';
import { tryFlock } from './syscalls.js';
import { Sysfs } from './sysfs.js';

const sysfs = new Sysfs();

function tryLock(path: string): Lock | undefined {
  // NFS grants an exclusive lock only on a file that is open for writing.
  const descriptor = openSync(path, 'r+');
  let locked = false;
  try {
    locked = tryFlock(descriptor);
  } finally {
    if (!locked) closeSync(descriptor);
  }
  return locked ? { release: () => closeSync(descriptor) } : undefined;
}

export const linux: Platform = {
  files: {
    storageOf: (realPath, options) => storageOf(sysfs, realPath, options),
    tryLock,
    allocate,
    isFullyWritten,
    systemUseOf: (realPath) => systemUseOf(sysfs, realPath),
  },
  namesDisk(target) {
    try {
      return statSync(target).isBlockDevice();
    } catch {
      return false;
    }
  },
  async disks() {
    throw new InputError('Whole disks are not supported yet. Test a directory or a file.');
  },
};
