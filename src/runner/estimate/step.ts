import type { Preparation } from '../../model/steps.js';
import { SNIA_WINDOW_ROUNDS } from '../../model/steady-rule.js';
import { formatBytes, formatSeconds } from '../../model/units.js';
import type { Stream } from '../../model/workload.js';
import type { Bench } from '../bench.js';
import type { LoadCheck } from '../check-load.js';
import type { CheckedStep, MeasuredStep } from '../check-step.js';
import { describeStreams } from '../describe-load.js';
import { DriveState } from '../drive-state.js';
import { steadyRequest } from '../overrides.js';
import { FILL_WORKLOAD } from '../prepare.js';
import { estimatePrecondition } from '../steady/estimate.js';
import {
  type Action,
  action,
  ASSUMED_WRITE_BYTES_PER_SECOND,
  type Forecast,
  forecastOn,
  joined,
  workloadsOf,
} from './action.js';
import { measurementActions } from './measurement.js';

/** Says what each step will do, following the same rules as the run. */
export class StepEstimator {
  readonly #state: DriveState;
  #laidOutPercent: number | undefined;

  constructor(private readonly bench: Bench) {
    this.#state = new DriveState(bench);
  }

  actionsOf(step: CheckedStep): Action[] {
    switch (step.kind) {
      case 'purge':
        return orElse(this.#purge({ purge: true }), 'nothing: this run does not purge this target');
      case 'initialize': {
        const fill = this.#fill({ ...step, initialize: true }, step.streams, []);
        return orElse(fill, 'nothing, because of --no-initialize');
      }
      case 'precondition':
        if (step.check.skipped) return [];
        return [
          ...describeStreams(step.streams).map((words) => action(words)),
          ...this.#fill({ ...step, initialize: false }, step.streams.length, step.streams),
          ...this.#precondition({ ...step, precondition: true }, step.streams, step.check),
        ];
      case 'idle':
        return [action(`do nothing for ${formatSeconds(step.seconds)}`, step.seconds)];
      case 'exec':
        return [action(`run ${[step.command].flat().join(' ')}`)];
      case 'background':
        return [action(describeTask(step.task))];
      case 'stopBackground':
        return [];
      default:
        return this.#measured(step);
    }
  }

  #measured(step: MeasuredStep): Action[] {
    const tests = step.tests.filter(({ skipped }) => !skipped);
    const [test] = tests;
    if (!test) return [];
    const streams = tests.flatMap((each) => each.streams);
    const shares = step.kind === 'replay' ? step.replay.shares : test.streams.length;
    const actions = [
      ...(step.kind === 'test' ? describeStreams(streams).map((words) => action(words)) : []),
      ...this.#purge(step),
      ...this.#fill(step, shares, streams),
    ];
    this.#state.ran(streams);
    if (step.kind === 'rounds') {
      const words = `run ${tests.length} cells of ${formatSeconds(step.cellSeconds)} in each of ${SNIA_WINDOW_ROUNDS} to ${step.maxRounds} rounds, until steady`;
      const seconds = SNIA_WINDOW_ROUNDS * step.cellSeconds;
      const cells = tests.map((cell) => this.#forecast(action(words, seconds), workloadsOf(cell.streams)));
      return [...actions, joined(words, cells)];
    }
    actions.push(...this.#precondition(step, streams, test));
    if (step.kind === 'replay') {
      const { seconds, bytesWritten } = step.replay;
      const pace = step.noStalls ? 'as fast as the target takes it' : `over ${formatSeconds(seconds)}`;
      return [...actions, action(`replay the trace ${pace}`, seconds, bytesWritten)];
    }
    return [...actions, ...measurementActions(step, this.bench.device, this.#forecast)];
  }

  get #forecast(): Forecast {
    return forecastOn(this.bench, this.#laidOutPercent);
  }

  #purge(step: Pick<Preparation, 'purge'>): Action[] {
    if (!this.#state.needsPurge(step)) return [];
    this.#state.purged();
    return [action(`purge by ${this.bench.device.purgePlan!.method}`)];
  }

  #fill(
    step: Pick<Preparation, 'initialize' | 'percentUsed'>,
    shares: number,
    streams: readonly Stream[],
  ): Action[] {
    const { percentUsed } = step;
    const { device } = this.bench;
    // A partition of any other size is a new one, while scratch files and raw ranges can shrink in place.
    const partitioned = device.identity.kind === 'disk' && device.regionKind === 'file';
    const earlier = this.#laidOutPercent ?? 0;
    this.#state.laidOut(
      (partitioned ? percentUsed === earlier : percentUsed <= earlier) ? 'kept' : 'unwritten',
    );
    this.#laidOutPercent = percentUsed;
    const passes = this.#state.fillPasses(step, streams);
    if (passes === 0) return [];
    this.#state.filled(streams);
    const bytes = shares * this.bench.device.shareBytes({ streams: shares, percentUsed });
    const forced = !this.bench.settings.initialize || step.initialize === false;
    const words = `fill ${formatBytes(bytes)} ${passes === 1 ? 'once' : 'twice'}${forced ? ' if it is unwritten, since it is to be read' : ''}`;
    const assumed = action(words, (passes * bytes) / ASSUMED_WRITE_BYTES_PER_SECOND, passes * bytes);
    return [this.#forecast(assumed, [FILL_WORKLOAD], { bytes: passes * bytes })];
  }

  #precondition(
    step: Preparation & { runSeconds?: number },
    streams: readonly Stream[],
    { rangeBytes }: LoadCheck,
  ): Action[] {
    if (!this.#state.needsPrecondition(step)) return [];
    const { words, bytesWritten, ageing, roundsBytes, minSeconds, maxSeconds } = estimatePrecondition({
      ...steadyRequest(step, this.bench),
      streams,
      rangeBytes,
    });
    if (this.bench.engine.forecast) {
      const aged = this.#forecast(action(words), ageing.workloads, { bytes: ageing.bytes, maxSeconds });
      const until = {
        bytes: roundsBytes,
        minSeconds,
        maxSeconds: maxSeconds - aged.seconds,
      };
      const rounds = this.#forecast(action(words), workloadsOf(streams), until);
      return [joined(`precondition: ${words}`, [aged, rounds])];
    }
    const seconds = Math.min(maxSeconds, Math.max(minSeconds, bytesWritten / ASSUMED_WRITE_BYTES_PER_SECOND));
    return [
      action(
        `precondition: ${words}`,
        seconds,
        Math.min(bytesWritten, maxSeconds * ASSUMED_WRITE_BYTES_PER_SECOND),
      ),
    ];
  }
}

function orElse(actions: Action[], words: string): Action[] {
  return actions.length > 0 ? actions : [action(words)];
}

function describeTask(task: Extract<CheckedStep, { kind: 'background' }>['task']): string {
  if (task.kind === 'command') return `start ${[task.command].flat().join(' ')}`;
  if (task.kind === 'load') return `beside the next tests: ${describeStreams([task.stream])[0]}`;
  return `${task.kind === 'flush' ? 'flush' : 'read the health log'} every ${formatSeconds(task.everySeconds)}`;
}
