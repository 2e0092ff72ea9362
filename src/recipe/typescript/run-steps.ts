import type { Figures } from '../../model/results/columns.js';
import type { Step } from '../../model/workload/steps.js';
import type { Recipe, RecipeContext } from '../dsl.js';
import { locate } from '../evaluate.js';
import type { MatrixOptions } from '../options/step-options.js';
import type { RecipeHost, SourceLocation } from '../program.js';
import { type MatrixTest, matrixTests } from '../steps/matrix.js';
import { callSite } from './call-site.js';
import { StepQueue } from './step-queue.js';

export type Include = (recipe: string | Recipe, at: SourceLocation) => Promise<void>;

/** A step that waits its turn must not see later changes to the object that it was given. */
function snapshot<T>(options: T): T {
  try {
    return structuredClone(options);
  } catch {
    return options;
  }
}

function locatedMatrix(options: MatrixOptions, host: RecipeHost, at: SourceLocation): MatrixTest[] {
  try {
    return matrixTests(options, host);
  } catch (error) {
    throw locate(error, at);
  }
}

/** Calls a TypeScript recipe with its steps, and waits for all that it started. */
export async function runSteps(
  { steps }: Recipe,
  file: string,
  host: RecipeHost,
  include: Include,
): Promise<void> {
  // The host orders single steps. This queue keeps a whole matrix or include ahead of the call that follows it.
  const queue = new StepQueue();

  function queued<O, R>(options: O, work: (options: O, at: SourceLocation) => Promise<R>): Promise<R> {
    // Reading a stack is slow, so an endless loop of steps reaches its bound without doing so.
    const call = new Error();
    const where = (): SourceLocation => callSite(call.stack) ?? { file };
    const copy = snapshot(options);
    return queue.add(where, () => work(copy, where()));
  }
  const measured = (kind: Step['kind'], options: unknown): Promise<Figures> =>
    queued(options, async (copy, at) => (await host.step(kind, copy, at))[0] ?? {});
  const plain = (kind: Step['kind'], options: unknown): Promise<void> =>
    queued(options, async (copy, at) => void (await host.step(kind, copy, at)));

  const context: RecipeContext = {
    test: (options) => measured('test', options),
    replay: (options) => measured('replay', options),
    rounds: (options) => queued(options, (copy, at) => host.step('rounds', copy, at)),
    matrix: (options) =>
      queued(options, async (copy, at) => {
        const rows: Figures[] = [];
        for (const [turn, { test, place }] of locatedMatrix(copy, host, at).entries())
          rows[place] = (await host.step('test', test, at, place - turn))[0] ?? {};
        return rows;
      }),
    purge: (options?: unknown) => plain('purge', options),
    initialize: (options) => plain('initialize', options),
    precondition: (options) => plain('precondition', options),
    idle: (time) => plain('idle', { time }),
    exec: (command) =>
      plain('exec', typeof command === 'string' || Array.isArray(command) ? { command } : command),
    background: (options) => plain('background', options),
    stopBackground: (options?: unknown) => plain('stopBackground', options),
    include: (recipe) => queued(recipe, include),
    target: host.target,
    options: host.options,
    planning: host.pass === 'plan',
  };
  await steps(context);
  await queue.drain();
}
