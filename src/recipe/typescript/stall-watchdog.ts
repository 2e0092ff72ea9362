import { Worker } from 'node:worker_threads';
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { packagePath } from '../../system/package.js';
import type { RecipeHost } from '../program.js';

/** Slots of the array shared with stall-watchdog-thread.ts. */
export const STEPS_STARTED = 0;
export const STEPS_FINISHED = 1;

/** Refuses a recipe that goes too long without a step, even if it spins and never lets the event loop turn. */
export async function withStallWatchdog(
  file: string,
  host: RecipeHost,
  program: (host: RecipeHost) => Promise<void>,
): Promise<void> {
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const thread = new Worker(packagePath('dist/src/recipe/typescript/stall-watchdog-thread.js'), {
    workerData: counters,
    execArgv: [],
  });
  const stalled = new Promise<never>((_, reject) => {
    const message = `${file}: the recipe went ${BOUNDS.planStallSeconds} s without a step. Check for a loop that never ends, or a promise that never settles.`;
    thread.on('message', (word) =>
      word === 'ping' ? thread.postMessage('here') : reject(new InputError(message)),
    );
  });
  // Without its watchdog, as where Node has no inspector, a sound recipe still plans.
  thread.on('error', () => undefined);
  const step: RecipeHost['step'] = (...args) => {
    Atomics.add(counters, STEPS_STARTED, 1);
    return host.step(...args).finally(() => Atomics.add(counters, STEPS_FINISHED, 1));
  };
  try {
    await Promise.race([stalled, program({ ...host, step })]);
  } finally {
    await thread.terminate();
  }
}
