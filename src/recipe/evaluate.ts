import { InputError } from '../model/errors.js';
import { Problems } from '../model/problems.js';
import type { Figures } from '../model/results/columns.js';
import { respell } from '../model/text/respell.js';
import type { Step } from '../model/workload/steps.js';
import { ambiguousRates } from './options/ambiguous-rates.js';
import { formatLocation, type RecipeHost, type RecipeProgram, type SourceLocation } from './program.js';
import { toStep } from './steps/to-step.js';
import { StepQueue } from './typescript/step-queue.js';

export interface Evaluation extends Omit<RecipeHost, 'step'> {
  /** Plans or runs one step, numbered from 1. Calls never overlap. */
  perform(step: Step, number: number, at: SourceLocation): Promise<Figures[]>;
  /** Stands for the figures of a step with a mistake, so that the pass can go on to find the others. */
  placeholder?: () => Figures;
}

/** Puts the recipe's file and line before each line of an InputError's message. */
export function locate(error: unknown, at: SourceLocation): unknown {
  if (!(error instanceof InputError)) return error;
  const message = at.spellings ? respell(error.message, at.spellings) : error.message;
  return new InputError(message.replace(/^/gm, () => `${formatLocation(at)}: `));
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
  { perform, placeholder, ...host }: Evaluation,
): Promise<void> {
  const queue = new StepQueue();
  const ended = new AbortController();
  const problems = new Problems();
  let number = 0;

  function passOver(error: unknown, options: unknown): Figures[] {
    if (!placeholder) throw error;
    problems.add(error);
    const cells = (options as { cells?: unknown } | undefined)?.cells;
    return Array.from({ length: Array.isArray(cells) ? cells.length : 1 }, placeholder);
  }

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
      if (!placeholder) queue.fail(locate(error, at));
      return queue.add(
        () => at,
        async () => passOver(locate(error, at), options),
      );
    }
    for (const doubt of ambiguousRates(options)) host.warn(doubt, at);
    return queue.add(
      () => at,
      () => {
        host.signal.throwIfAborted();
        ended.signal.throwIfAborted();
        return perform(
          checked.kind === 'test' && laterBy ? { ...checked, laterBy } : checked,
          ++number,
          at,
        ).catch((error: unknown) => passOver(error, options));
      },
    );
  }

  host.signal.throwIfAborted();
  try {
    await untilAborted(program({ ...host, step }), host.signal);
  } catch (error) {
    ended.abort(error);
    // A step's own failure is the cause of whatever the recipe then threw.
    const cause = await queue.drain().then(
      () => error,
      (failure: unknown) => failure,
    );
    if (!problems.any) throw cause;
    problems.add(cause);
  }
  if (!ended.signal.aborted) await queue.drain();
  ended.abort(new InputError('A step was called after the recipe had ended. Await it inside the recipe.'));
  problems.raise();
}
