import { closeSync, openSync, statSync } from 'node:fs';
import { runTool } from '../../system/tool.js';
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
  disks: async () => (await import('./disks.js')).diskSupport({ sysfs, run: runTool }, linux.files),
  virtualDisks: async () => (await import('./loop.js')).loopSupport({ sysfs, run: runTool }),
};
