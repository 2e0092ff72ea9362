import type { Layout } from '../device/device.js';
import type { TestResult } from '../model/results/results.js';
import { sumOf } from '../model/sum.js';
import type { Region } from '../model/workload/region.js';
import { runRounds } from './measure/run-rounds.js';
import { StepLoad } from './measure/step-load.js';
import type { Findings } from './measure/test-result.js';
import { type Action, actionsFor, type DriveStep } from './plan/actions.js';
import type { CheckedTest } from './plan/check-step.js';
import { fill } from './prepare/fill.js';
import { purge } from './prepare/purge.js';
import type { RunContext } from './run-context.js';

/** What a step has done. */
export interface Done {
  /** How the drive was brought to the measurement. */
  prepared: Partial<TestResult>;
  measured: Map<CheckedTest, Findings>;
}

/** Performs one step's actions, and holds what each leaves for the next. */
class Performer {
  readonly done: Done = { prepared: {}, measured: new Map() };
  /** What the layout held. */
  found: Layout['contents'] | undefined;
  #shares: Region[] = [];
  #load: StepLoad | undefined;

  constructor(private readonly context: RunContext) {}

  async perform(action: Action): Promise<void> {
    const { context } = this;
    const { prepared } = this.done;
    switch (action.kind) {
      case 'purge':
        prepared.purge = await purge(context);
        return;
      case 'lay-out': {
        context.status.show('layout');
        const request = { streams: action.shares, percentUsed: action.percentUsed };
        const layout = await context.device.layOut(request, context.signal);
        [this.#shares, this.found] = [layout.regions, layout.contents];
        prepared.partitionBytes = sumOf(this.#shares, ({ lengthBytes }) => lengthBytes);
        prepared.fillPasses = 0;
        return;
      }
      case 'fill':
        await fill(this.#shares, action.streams, action.passes, context);
        prepared.fillPasses = action.passes;
        return;
      default:
        return this.#drive(action);
    }
  }

  async #drive({ kind, step, leaves }: Extract<Action, { step: unknown }>): Promise<void> {
    const { context, done } = this;
    // A load changes the drive from its first I/O, whether or not it ends well.
    context.drive.state = leaves;
    if (step.kind === 'rounds') {
      done.measured = await runRounds(step, this.#shares, context);
      return;
    }
    const load = (this.#load ??= new StepLoad(step, this.#shares, context));
    if (kind === 'age') await load.age();
    else if (kind === 'settle') done.prepared.steadyState = await load.settle();
    else if (kind === 'search' && step.kind === 'test') await load.search(step);
    else if (kind === 'warm-up' && step.kind === 'test') done.prepared.warmup = await load.warmUp(step);
    else if (step.kind !== 'precondition') done.measured.set(step.tests[0], await load.measure(step));
  }

  async close(): Promise<void> {
    await this.#load?.close();
  }
}

/** Does to the drive what `actionsFor` says that the step needs. */
export async function carryOut(step: DriveStep, context: RunContext): Promise<Done> {
  const situation = { state: context.drive.state, background: context.background.loads };
  const performer = new Performer(context);
  let actions = actionsFor(step, situation, context);
  try {
    for (let index = 0; index < actions.length; index++) {
      await performer.perform(actions[index]!);
      if (actions[index]!.kind === 'lay-out')
        actions = actionsFor(step, { ...situation, found: performer.found }, context);
      context.drive.state = actions[index]!.leaves;
    }
    return performer.done;
  } finally {
    await performer.close();
  }
}
