import { formatSeconds } from '../../model/units.js';
import type { Stream } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';
import { actionsFor, type DriveStep, isDriveStep } from './actions.js';
import type { CheckedStep } from './check-step.js';
import { describeStreams } from './describe-load.js';
import { afterPause, UNKNOWN_DRIVE } from './drive-state.js';
import { estimateAction } from './estimate-action.js';
import { type Estimate, estimate } from './estimate.js';
import { OwedPreparation } from './owed-preparation.js';

const IN_PLACE_OF_NOTHING: Partial<Record<DriveStep['kind'], string>> = {
  purge: 'nothing: this run does not purge this target',
  initialize: 'nothing, because of --no-initialize',
};

/** Follows the drive through the plan pass, and says what each step will do to it. */
export class StepEstimator {
  readonly #owed: OwedPreparation;
  #state = UNKNOWN_DRIVE;
  #background: Stream[] = [];

  constructor(private readonly equipment: Equipment) {
    this.#owed = new OwedPreparation(equipment);
  }

  passOver(step: CheckedStep): void {
    if (isDriveStep(step)) this.#owed.passOver(step);
    else this.estimatesOf(step);
  }

  estimatesOf(step: CheckedStep): Estimate[] {
    this.#state = afterPause(this.#state, step);
    switch (step.kind) {
      case 'idle':
        return [estimate(`do nothing for ${formatSeconds(step.seconds)}`, step.seconds)];
      case 'exec':
        return [estimate(`run ${[step.command].flat().join(' ')}`)];
      case 'background':
        if (step.task.kind === 'load') this.#background.push(step.task.stream);
        return [estimate(describeTask(step.task))];
      case 'stopBackground':
        this.#background = [];
        return [];
      default: {
        const steps = [...this.#owed.payBefore(step, this.#state), step];
        const work = steps.flatMap((each) => this.#work(each));
        const nothing = IN_PLACE_OF_NOTHING[step.kind];
        if (work.length === 0) return nothing ? [estimate(nothing)] : [];
        const loads =
          step.kind === 'test' || step.kind === 'precondition' ? describeStreams(step.streams) : [];
        return [...loads.map((words) => estimate(words)), ...work];
      }
    }
  }

  #work(step: DriveStep): Estimate[] {
    const actions = actionsFor(step, { state: this.#state, background: this.#background }, this.equipment);
    this.#state = actions.at(-1)?.leaves ?? this.#state;
    return actions.flatMap((action) => estimateAction(action, this.#background, this.equipment) ?? []);
  }
}

function describeTask(task: Extract<CheckedStep, { kind: 'background' }>['task']): string {
  if (task.kind === 'command') return `start ${[task.command].flat().join(' ')}`;
  if (task.kind === 'load') return `beside the next tests: ${describeStreams([task.stream])[0]}`;
  return `${task.kind === 'flush' ? 'flush' : 'read the health log'} every ${formatSeconds(task.everySeconds)}`;
}
