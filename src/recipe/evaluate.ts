import { InputError } from '../model/errors.js';
import type { Figures } from '../model/results/columns.js';
import type { Step } from '../model/workload/steps.js';
import { formatLocation, type RecipeHost, type RecipeProgram, type SourceLocation } from './program.js';
import { toStep } from './steps/to-step.js';
import { StepQueue } from './typescript/step-queue.js';

export interface Evaluation extends Omit<RecipeHost, 'step'> {
  /** Plans or runs one step, numbered from 1. Calls never overlap. */
  perform(step: Step, number: number, at: SourceLocation): Promise<Figures[]>;
}

/** Puts the recipe's file and line before an InputError's message. */
export function locate(error: unknown, at: SourceLocation): unknown {
  return error instanceof InputError ? new InputError(`${formatLocation(at)}: ${error.message}`) : error;
}

function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    signal.addEventListener('abort', abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** One pass over a recipe. When it returns or throws, no step is under way and none will start. */
export async function evaluateRecipe(
  program: RecipeProgram,
  { perform, ...host }: Evaluation,
): Promise<void> {
  const queue = new StepQueue();
  const ended = new AbortController();
  let number = 0;

  function step(
    kind: Step['kind'],
    options: unknown,
    at: SourceLocation,
    laterBy?: number,
  ): Promise<Figures[]> {
    let checked: Step;
    try {
      checked = toStep(kind, options, {
        at,
        usesFile: host.usesFile,
        warn: (message) => host.warn(message, at),
      });
    } catch (error) {
      queue.fail(locate(error, at));
    }
    return queue.add(
      () => at,
      () => {
        host.signal.throwIfAborted();
        ended.signal.throwIfAborted();
        return perform(checked.kind === 'test' && laterBy ? { ...checked, laterBy } : checked, ++number, at);
      },
    );
  }

  host.signal.throwIfAborted();
  try {
    await untilAborted(program({ ...host, step }), host.signal);
  } catch (error) {
    ended.abort(error);
    // A step's own failure is the cause of whatever the recipe then threw, unless the recipe only reworded it.
    await queue.drain().catch((failure: unknown) => {
      if (!(error instanceof InputError && error.cause === failure)) throw failure;
    });
    throw error;
  }
  await queue.drain();
  ended.abort(new InputError('A step was called after the recipe had ended. Await it inside the recipe.'));
}
