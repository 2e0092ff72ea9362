import { resolve } from 'node:path';
import { InputError } from '../model/errors.js';
import { withoutUndefined } from '../model/without-undefined.js';
import { type RunOptions, toSettings } from '../runner/options.js';
import { isRunDirectory, openRunDirectory, readRunRecord } from '../store/read-run.js';
import { RunWriter } from '../store/run-writer.js';
import { execute, reportRun, type RunHooks, type RunOutcome } from './execute.js';
import { planRun } from './planning.js';
import { restoreRecipe } from './recipe-files.js';
import { lockRun } from './run-lock.js';

/** All other options are the run's own, so that its tests stay comparable. */
export interface ResumeOptions extends Pick<
  RunOptions,
  'yes' | 'keepGoing' | 'startOnStep' | 'stopOnStep' | 'ioTimeout'
> {
  directory: string;
}

function isWhole(directory: string, plannedTests = 0): boolean {
  let finished = 0;
  for (const entry of openRunDirectory(directory).tests()) {
    if (!('test' in entry) || entry.test.status === 'failed') return false;
    finished++;
  }
  return finished >= plannedTests;
}

/** Continues a run on the same drive. Finished tests are answered from their files; failed ones run again. */
export async function resume(
  { directory: given, ...changes }: ResumeOptions,
  hooks: RunHooks = {},
): Promise<RunOutcome> {
  const directory = resolve(given);
  if (!isRunDirectory(directory)) {
    throw new InputError(
      `${given} is not a run. Name the directory that holds its run.json, such as results/TEST_ID.`,
    );
  }
  const unlock = await lockRun(directory);
  try {
    const record = readRunRecord(directory);
    const { recipe, seed, device, options } = record;
    if (!recipe || seed === undefined)
      throw new InputError(`${given} does not record its recipe and seed. Start a new run.`);
    // --stop-on-step pauses a run; it does not hold it there.
    const settings = toSettings({ ...options, stopOnStep: undefined, ...withoutUndefined(changes) });
    const warn = (message: string): void => hooks.onEvent?.({ type: 'warning', message });
    const earlierStart = (settings.startOnStep ?? 1) < Number(options?.startOnStep ?? 1);
    if (record.status === 'complete' && !earlierStart && isWhole(directory, record.plannedTests)) {
      warn('The run is already complete, so only its report is written again.');
      return await reportRun(directory, settings, []);
    }

    const restored = await restoreRecipe(record, directory);
    const signal = hooks.signal ?? new AbortController().signal;
    const planned = await planRun(settings, signal, { directory, device, seed, ...restored });
    if (planned.equipment.device.identity.firmware !== device.firmware) {
      throw new InputError(
        `The drive's firmware was ${device.firmware} and is now ${planned.equipment.device.identity.firmware}, so its results would not belong together. Start a new run.`,
      );
    }
    return await execute(planned, hooks, () => RunWriter.reopen(directory, record, warn));
  } finally {
    unlock();
  }
}
