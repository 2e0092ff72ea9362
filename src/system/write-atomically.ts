import { open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { errorCodeOf, RunError } from '../model/errors.js';
import { realClock } from './clock.js';
import { describeFileError } from './file-errors.js';

export const TEMPORARY_SUFFIX = '.partial';

const RENAME_PATIENCE_SECONDS = 10;

/** Windows refuses while any program has either file open, as virus scanners and indexers briefly do with new ones. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  const deadline = realClock.seconds() + RENAME_PATIENCE_SECONDS;
  for (;;) {
    try {
      return await rename(from, to);
    } catch (error) {
      const busy = process.platform === 'win32' && /^E(PERM|ACCES|BUSY)$/.test(errorCodeOf(error) ?? '');
      if (!busy) throw error;
      if (realClock.seconds() > deadline) throw Object.assign(error as Error, { code: 'EBUSY' });
      await realClock.sleep(0.1);
    }
  }
}

async function syncDirectory(path: string): Promise<void> {
  // Windows cannot open a directory as a file, and NTFS journals the rename itself.
  if (process.platform === 'win32') return;
  const directory = await open(path, 'r');
  // Some network filesystems refuse to sync a directory; the file itself is safe by now.
  await directory.sync().catch(() => undefined);
  await directory.close();
}

/** Whatever happens meanwhile, `path` holds either its old content or the whole of the new. */
export async function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}${TEMPORARY_SUFFIX}`);
  try {
    const file = await open(temporary, 'w');
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await renamePatiently(temporary, path);
    await syncDirectory(dirname(path));
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw new RunError(describeFileError('write', path, error), { cause: error });
  }
}
