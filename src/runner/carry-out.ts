import type { Layout } from '../device/device.js';
import type { TestResult } from '../model/results/results.js';
import type { Warning } from '../model/results/warnings.js';
import { sumOf } from '../model/sum.js';
import type { Region } from '../model/workload/region.js';
import { NO_WRITES } from '../model/workload/write-pattern.js';
import { runRounds } from './measure/run-rounds.js';
import { StepLoad } from './measure/step-load.js';
import type { Findings } from './measure/test-result.js';
import { type Action, actionsFor, type DriveStep } from './plan/actions.js';
import type { CheckedTest } from './plan/check-step.js';
import { withUnknownFlash } from './plan/drive-state.js';
import { fill } from './prepare/fill.js';
import { writeOnePass, type WrittenPass } from './prepare/one-pass.js';
import { purge } from './prepare/purge.js';
import type { RunContext } from './run-context.js';

/** What a step has done. */
export interface Done {
  /** How the drive was brought to the measurement. */
  prepared: Partial<TestResult>;
  /** About that. */
  doubts: Warning[];
  measured: Map<CheckedTest, Findings>;
}

/** Performs one step's actions, and holds what each leaves for the next. */
class Performer {
  readonly done: Done = { prepared: {}, doubts: [], measured: new Map() };
  /** What the layout held. */
  found: Layout['contents'] | undefined;
  #shares: Region[] = [];
  #load: StepLoad | undefined;
  #pass: WrittenPass | undefined;

  constructor(private readonly context: RunContext) {}

  async perform(action: Action): Promise<void> {
    const { context } = this;
    const { prepared } = this.done;
    const { wear } = context.drive;
    // Whatever is cut short leaves the flash in no known state.
    context.drive.state = withUnknownFlash(context.drive.state);
    switch (action.kind) {
      case 'purge':
        prepared.purge = wear.lastPurge = await purge(context);
        wear.reset();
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
        wear.reset();
        return;
      case 'one-pass':
        this.#pass = await writeOnePass(action.plan, this.#shares, context);
        return;
      default:
        return this.#drive(action);
    }
  }

  async #drive(action: Extract<Action, { step: unknown }>): Promise<void> {
    const { kind, step, leaves } = action;
    const { context, done } = this;
    // A load changes the drive from its first I/O, whether or not it ends well.
    context.drive.state = withUnknownFlash(leaves);
    if (step.kind === 'rounds') {
      done.measured = await runRounds(step, this.#shares, context);
      return;
    }
    const load = (this.#load ??= new StepLoad(step, this.#shares, context));
    const shortcut = 'after' in action && action.after === 'inherited' ? action.after : this.#pass;
    if (kind === 'age') await load.age(shortcut);
    else if (kind === 'settle') done.prepared.steadyState = await load.settle(shortcut);
    else if (kind === 'search' && step.kind === 'test') await load.search(step);
    else if (kind === 'warm-up' && step.kind === 'test') done.prepared.warmup = await load.warmUp(step);
    else if (step.kind !== 'precondition') done.measured.set(step.tests[0], await load.measure(step));
    done.doubts = load.warnings;
  }

  async close(): Promise<void> {
    await this.#load?.close();
  }
}

/** Does to the drive what `actionsFor` says that the step needs. */
export async function carryOut(step: DriveStep, context: RunContext): Promise<Done> {
  const situation = { state: context.drive.state, background: context.background.loads };
  const performer = new Performer(context);
  const { prepared } = performer.done;
  let actions = actionsFor(step, situation, context);
  try {
    for (let index = 0; index < actions.length; index++) {
      await performer.perform(actions[index]!);
      if (actions[index]!.kind === 'lay-out')
        actions = actionsFor(step, { ...situation, found: performer.found }, context);
      const { leaves } = actions[index]!;
      const unsteady = prepared.steadyState?.verdict === 'not-steady' && leaves.pattern !== NO_WRITES;
      context.drive.state = unsteady ? withUnknownFlash(leaves) : leaves;
    }
    // A state that was kept has the history of the test that made it.
    if (actions.some((action) => action.kind === 'lay-out' && action.keeps)) {
      prepared.purge = context.drive.wear.lastPurge;
      prepared.fillPasses = context.drive.state.fillPasses;
    }
    return performer.done;
  } finally {
    await performer.close();
  }
}
