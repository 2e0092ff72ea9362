import { randomBytes } from 'node:crypto';
import { existsSync, lstatSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RunError } from '../../model/errors.js';
import type { FileSupport, Lock } from '../platform.js';

// A run's scratch file has a lock file beside it. The system drops the lock when the run dies, however it dies,
// so a lock that can be taken marks a leftover. Process ids could not tell: they are reused.
const LOCK_NAME = /^(drivescore-scratch-[0-9a-f]{16})\.lock$/;
const ATTEMPTS = 5;

export interface ScratchClaim {
  dataPath: string;
  remove(): void;
}

function claimOf(stem: string, lock: Lock): ScratchClaim {
  const dataPath = `${stem}.data`;
  return {
    dataPath,
    remove() {
      try {
        rmSync(dataPath, { force: true, maxRetries: 5 });
      } finally {
        lock.release();
      }
      rmSync(`${stem}.lock`, { force: true });
    },
  };
}

/** Visits what dead runs left, holding its lock, and returns the number of live runs. */
function visitLeftovers(
  directory: string,
  files: FileSupport,
  visit: (stem: string, lock: Lock) => void,
): number {
  let liveRuns = 0;
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const name = LOCK_NAME.exec(entry.name)?.[1];
    if (name === undefined || !entry.isFile()) continue;
    try {
      const lock = files.tryLock(join(directory, entry.name));
      if (lock) visit(join(directory, name), lock);
      else liveRuns += 1;
    } catch {
      // It is another user's, or its run has just removed it.
    }
  }
  return liveRuns;
}

export function surveyScratch(
  directory: string,
  files: FileSupport,
): { leftoverBytes: number; liveRuns: number } {
  let leftoverBytes = 0;
  const liveRuns = visitLeftovers(directory, files, (stem, lock) => {
    lock.release();
    const { size, blocks } = lstatSync(`${stem}.data`);
    leftoverBytes += Math.min(size, blocks * 512);
  });
  return { leftoverBytes, liveRuns };
}

/** Removes what dead runs left in the directory, and takes a name for this run. */
export function claimScratch(directory: string, files: FileSupport): ScratchClaim {
  visitLeftovers(directory, files, (stem, lock) => claimOf(stem, lock).remove());
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const stem = join(directory, `drivescore-scratch-${randomBytes(8).toString('hex')}`);
    writeFileSync(`${stem}.lock`, '', { flag: 'wx' });
    // Until it is locked, another run can take it for a leftover.
    const lock = existsSync(`${stem}.lock`) ? files.tryLock(`${stem}.lock`) : undefined;
    if (lock && existsSync(`${stem}.lock`)) return claimOf(stem, lock);
    lock?.release();
    rmSync(`${stem}.lock`, { force: true });
  }
  throw new RunError(`Cannot lock a scratch file in ${directory}. Use a directory on a local filesystem.`);
}
