import { setMaxListeners } from 'node:events';
import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { lockRun } from '../api/run-lock.js';
import { errorCodeOf, InputError } from '../model/errors.js';
import { createReport, type ReportOutcome } from '../report/create.js';
import type { RunOptions } from '../runner/options.js';
import type { RunEvent } from '../runner/status.js';
import { isRunDirectory } from '../store/read-run.js';
import { alreadyExists } from '../store/run-writer.js';
import { describeFileError } from '../system/file-errors.js';
import { runMember } from './member-process.js';
import type { Ending, Rack } from './rack.js';
import { writeRackRecord } from './record.js';

export interface RackHooks {
  /** Aborting it stops every member, each of which cleans up. */
  signal: AbortSignal;
  /** The rack's directory exists and is locked, and from here on it can be resumed. */
  onStart?: () => void;
  onEvent: (name: string, event: RunEvent) => void;
  onEnding: (ending: Ending) => void;
}

export function createNewDirectory(directory: string): void {
  try {
    mkdirSync(dirname(directory), { recursive: true });
    mkdirSync(directory);
  } catch (error) {
    if (errorCodeOf(error) === 'EEXIST') throw alreadyExists(directory);
    throw new InputError(describeFileError('create', directory, error));
  }
}

/** Runs every member at once. The caller has had `destroys` of each one's plan confirmed. */
export async function runRack(rack: Rack, hooks: RackHooks): Promise<Ending[]> {
  const { directory, members } = rack;
  const { signal } = hooks;
  signal.throwIfAborted();
  if (rack.isNew) createNewDirectory(directory);
  const unlock = await lockRun(directory);
  try {
    if (rack.isNew) await writeRackRecord(rack);
    hooks.onStart?.();
    signal.throwIfAborted();
    setMaxListeners(0, signal);
    const endings = await Promise.all(
      members.map(async (member) => {
        const onEvent = (event: RunEvent): void => hooks.onEvent(member.name, event);
        const ending = await runMember(member, rack, signal, onEvent);
        hooks.onEnding(ending);
        return ending;
      }),
    );
    const all = [...rack.settled, ...endings];
    return rack.runs.map(({ name }) => all.find((ending) => ending.name === name)!);
  } finally {
    unlock();
  }
}

/** One workbook and one page in `directory`. Undefined when none of the runs has begun. */
export async function reportCohort(
  directory: string,
  runDirectories: readonly string[],
  { limits, dataSheet }: Pick<RunOptions, 'limits' | 'dataSheet'> = {},
): Promise<ReportOutcome | undefined> {
  const inputs = runDirectories.filter(isRunDirectory);
  if (inputs.length === 0) return undefined;
  const outputs = ['report.xlsx', 'report.html'].map((name) => join(directory, name));
  return createReport({ inputs, outputs, limitsFile: limits, dataSheetFile: dataSheet });
}

export function reportRack({ directory, workingDirectory, runs }: Rack): Promise<ReportOutcome | undefined> {
  const { limits, dataSheet } = runs[0]?.options ?? {};
  const placed = (path?: string): string | undefined => path && resolve(workingDirectory, path);
  const runDirectories = runs.map(({ name }) => join(directory, name));
  return reportCohort(directory, runDirectories, { limits: placed(limits), dataSheet: placed(dataSheet) });
}
