import { closeSync, constants, openSync } from 'node:fs';
import { errorCodeOf } from '../../model/errors.js';
import type { Lock } from '../platform.js';

/** For systems that lock a file as it is opened, given the flags that ask for it. */
export function tryOpenLocked(path: string, lockFlags: number): Lock | undefined {
  try {
    const descriptor = openSync(path, constants.O_RDONLY | lockFlags);
    return { release: () => closeSync(descriptor) };
  } catch (error) {
    if (errorCodeOf(error) === 'EBUSY' || errorCodeOf(error) === 'EAGAIN') return undefined;
    throw error;
  }
}
