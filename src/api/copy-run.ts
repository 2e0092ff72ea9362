import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { RunError } from '../model/errors.js';
import { readRunRecord } from '../store/read-run.js';
import { describeFileError } from '../system/file-errors.js';

function holdsAnotherRun(copy: string, directory: string): boolean {
  if (!existsSync(copy)) return false;
  const { startedAt, seed } = readRunRecord(directory);
  try {
    const other = readRunRecord(copy);
    return other.startedAt !== startedAt || other.seed !== seed;
  } catch {
    return true;
  }
}

/** Copies a run into a shared folder. It brings an earlier copy of itself up to date, and never replaces another run. */
export async function copyRun(directory: string, share: string): Promise<void> {
  const name = basename(directory);
  let copy = resolve(share, name);
  if (copy === directory) return;
  for (let number = 2; holdsAnotherRun(copy, directory); number++) copy = resolve(share, `${name}_${number}`);
  try {
    await cp(directory, copy, {
      recursive: true,
      filter: (path) => path === directory || !basename(path).startsWith('.'),
    });
  } catch (error) {
    throw new RunError(
      `${describeFileError('copy the run to', copy, error)} The run itself is whole, in ${directory}.`,
    );
  }
}
