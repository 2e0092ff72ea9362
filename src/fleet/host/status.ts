import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOCK_FILE } from '../../api/run-lock.js';
import { currentPlatform } from '../../device/current-platform.js';
import { errorCodeOf } from '../../model/errors.js';
import { readRackRecord } from '../../rack/record.js';
import { isRunDirectory, openRunDirectory, testFiles } from '../../store/read-run.js';
import type { DriveStatus } from '../questions.js';
import { readProgress, STOP_FILE } from './progress.js';

/** An erase cannot be cut short. The drive is then reported as still running, and stops when it can. */
const STOP_WAIT_MS = 60_000;

/** Whether a process holds this rack or run. */
export async function isLive(directory: string): Promise<boolean> {
  try {
    const lock = (await currentPlatform()).files.tryLock(join(directory, LOCK_FILE));
    lock?.release();
    return !lock;
  } catch (error) {
    if (errorCodeOf(error) === 'ENOENT') return false;
    throw error;
  }
}

export async function driveStatuses(directory: string): Promise<DriveStatus[]> {
  // In this order, a rack that ends meanwhile is seen as running or with its endings, never as killed.
  const supervised = await isLive(directory);
  const progress = readProgress(directory);
  const drives: DriveStatus[] = [];
  for (const { name, options } of readRackRecord(directory).runs) {
    const path = join(directory, name);
    const { status, ending } = progress[name] ?? {};
    const running = supervised ? !ending : await isLive(path);
    const stored = isRunDirectory(path) ? openRunDirectory(path).run.status : undefined;
    const ended = stored === 'complete' || stored === 'failed' ? stored : (ending?.state ?? 'interrupted');
    drives.push({
      name,
      state: running ? 'running' : ended,
      message: ending?.message,
      storedTests: stored === undefined ? 0 : testFiles(path).size,
      simulated: /^sim:/i.test(options.target),
      progress: running && supervised ? status : undefined,
    });
  }
  return drives;
}

export async function stopRack(directory: string): Promise<DriveStatus[]> {
  if (await isLive(directory)) writeFileSync(join(directory, STOP_FILE), '');
  const deadlineMs = performance.now() + STOP_WAIT_MS;
  while (performance.now() < deadlineMs && (await isLive(directory))) await sleep(200);
  return driveStatuses(directory);
}
