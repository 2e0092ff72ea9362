import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { currentPlatform } from '../device/current-platform.js';
import { InputError } from '../model/errors.js';
import { describeFileError } from '../system/file-errors.js';

export const LOCK_FILE = '.lock';

/** Keeps a second `resume` out of a run that is live. The system lets go when the process dies. */
export async function lockRun(directory: string): Promise<() => void> {
  const path = join(directory, LOCK_FILE);
  let lock;
  try {
    if (!existsSync(path)) writeFileSync(path, '');
    lock = (await currentPlatform()).files.tryLock(path);
  } catch (error) {
    throw new InputError(describeFileError('lock', path, error));
  }
  if (!lock)
    throw new InputError(`${directory} is being run by another process. Wait for it, or stop it first.`);
  return () => {
    lock.release();
    rmSync(path, { force: true });
  };
}
