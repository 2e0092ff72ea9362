import type { Equipment } from '../equipment.js';
import { type Action, actionsFor, type DriveStep, type PreparationStep } from './actions.js';
import { type DriveState, UNKNOWN_DRIVE } from './drive-state.js';

/**
 * Steps that are passed over, on resume or by `--start-on-step`, may have prepared the drive for a later test that
 * does not prepare it itself. This keeps what they did since the last purge, to be done again before that test.
 */
export class OwedPreparation {
  #steps: PreparationStep[] = [];
  #state = UNKNOWN_DRIVE;

  constructor(private readonly equipment: Equipment) {}

  #actionsFor(step: DriveStep, state: DriveState): Action[] {
    return actionsFor(step, { state, background: [] }, this.equipment);
  }

  passOver(step: DriveStep): void {
    // A shortcut builds on steps that are not being run, so what is owed is the long way.
    const actions = this.#actionsFor(
      'preparation' in step ? { ...step, preparation: 'strict' } : step,
      this.#state,
    );
    this.#state = actions.at(-1)?.leaves ?? this.#state;
    // A precondition step fills what it would read unwritten, so it is owed whole.
    if (step.kind === 'initialize' || step.kind === 'precondition') return this.#owe(step);
    for (const action of actions) {
      if (action.kind === 'purge') this.#steps = [{ kind: 'purge' }];
      if (action.kind === 'fill')
        this.#owe({ kind: 'initialize', percentUsed: action.leaves.percentUsed!, streams: action.shares });
      // What a read-only load did to the drive needs no repeating.
      if (action.kind === 'settle' && action.streams.some(({ workload }) => workload.writePercentage > 0))
        this.#owe({
          ...action.step,
          kind: 'precondition',
          streams: [...action.streams],
          check: action.check,
        });
    }
  }

  /** A fill undoes earlier fills and preconditioning; preconditioning undoes only earlier preconditioning. */
  #owe(step: Exclude<PreparationStep, { kind: 'purge' }>): void {
    const kept = ({ kind }: PreparationStep): boolean =>
      kind === 'purge' || (kind === 'initialize' && step.kind === 'precondition');
    this.#steps = [...this.#steps.filter(kept), step];
  }

  /** What must be done before `next` runs. */
  payBefore(next: DriveStep, state: DriveState): PreparationStep[] {
    const own = this.#actionsFor(next, state).map(({ kind }) => kind);
    if (own.length === 0) return [];
    const steps = this.#steps.splice(0);
    if (own.includes('purge')) return [];
    const preparesItself =
      own.includes('measure') &&
      !('initialize' in next && next.initialize === false) &&
      (next.kind === 'rounds' || own.includes('settle'));
    return preparesItself ? steps.filter(({ kind }) => kind === 'purge') : steps;
  }
}
