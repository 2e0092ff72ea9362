import type { Bench } from './bench.js';
import type { CheckedStep } from './check-step.js';
import { DriveState } from './drive-state.js';
import type { PreparationStep } from './run-preparation.js';

/**
 * Steps that are passed over, on resume or by `--start-on-step`, may have prepared the drive for a later test that
 * does not prepare it itself. This keeps what they did since the last purge, to be done again before that test.
 */
export class OwedPreparation {
  #steps: PreparationStep[] = [];
  readonly #state: DriveState;

  constructor(bench: Bench) {
    this.#state = new DriveState(bench);
  }

  passOver(step: CheckedStep): void {
    if (step.kind === 'purge') return this.#purge({ purge: true });
    if (step.kind === 'initialize') this.#state.filled([]);
    // A precondition step fills what it would read unwritten, so later tests owe no fill that would undo it.
    if (step.kind === 'precondition' && this.#state.fillPasses({ initialize: false }, step.streams) > 0)
      this.#state.filled(step.streams);
    if (step.kind === 'initialize' || step.kind === 'precondition') return this.#owe(step);
    if (!('tests' in step)) return;
    const test = step.tests.find(({ skipped }) => !skipped);
    if (!test) return;
    const { streams } = test;
    const { percentUsed } = step;
    this.#purge(step);
    if (this.#state.fillPasses(step, streams) > 0) {
      this.#state.filled(streams);
      this.#owe({
        kind: 'initialize',
        percentUsed,
        streams: step.kind === 'replay' ? step.replay.shares : streams.length,
      });
    }
    // What a read-only load did to the drive needs no repeating.
    const writes = streams.some(({ workload }) => workload.writePercentage > 0);
    if (step.kind !== 'rounds' && writes && this.#state.needsPrecondition(step)) {
      this.#owe({ ...step, kind: 'precondition', streams, check: test });
    }
  }

  #purge(step: { purge?: boolean }): void {
    if (!this.#state.needsPurge(step)) return;
    this.#state.purged();
    this.#steps = [{ kind: 'purge' }];
  }

  /** A fill undoes earlier fills and preconditioning; preconditioning undoes only earlier preconditioning. */
  #owe(step: Exclude<PreparationStep, { kind: 'purge' }>): void {
    const kept = ({ kind }: PreparationStep): boolean =>
      kind === 'purge' || (kind === 'initialize' && step.kind === 'precondition');
    this.#steps = [...this.#steps.filter(kept), step];
  }

  /** What must be done before `next` runs. */
  settle(next: CheckedStep, state: DriveState): PreparationStep[] {
    const steps = this.#steps.splice(0);
    if (next.kind === 'purge') return state.needsPurge({ purge: true }) ? [] : steps;
    if (!('tests' in next)) return steps;
    if (state.needsPurge(next)) return [];
    const preparesItself =
      next.initialize !== false && (next.kind === 'rounds' || state.needsPrecondition(next));
    return preparesItself ? steps.filter(({ kind }) => kind === 'purge') : steps;
  }
}
