import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Ending } from '../../rack/rack.js';
import type { RunStatus } from '../../runner/status.js';

/** Its presence asks the supervisor to stop. A process id would not do: after a reboot it is another's. */
export const STOP_FILE = '.stop';
const PROGRESS_FILE = '.progress.json';

/** By member, what the supervisor last heard. */
export type Progress = Record<string, { status?: RunStatus; ending?: Ending } | undefined>;

export function writeProgress(directory: string, progress: Progress): void {
  const path = join(directory, PROGRESS_FILE);
  try {
    writeFileSync(`${path}.next`, JSON.stringify(progress));
    renameSync(`${path}.next`, path);
  } catch {
    // It is only for display, and must not end a run.
  }
}

export function readProgress(directory: string): Progress {
  try {
    return JSON.parse(readFileSync(join(directory, PROGRESS_FILE), 'utf8')) as Progress;
  } catch {
    return {};
  }
}
