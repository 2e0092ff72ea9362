import type { Progress, Totals } from '../engine/engine.js';
import type { Figures } from '../model/results/columns.js';
import type { TestResult } from '../model/results/results.js';
import { DIRECTIONS, type Direction } from '../model/workload/workload.js';
import type { Clock } from '../system/clock.js';
import { type PlannedTimes, TimeLeft } from './time-left.js';

export type PhaseName =
  | 'purge'
  | 'layout'
  | 'fill'
  | 'one-pass'
  | 'ageing'
  | 'precondition'
  | 'search'
  | 'warm-up'
  | 'measure'
  | 'verify'
  | 'idle'
  | 'exec';

/** The phases whose length depends on the drive's speed. */
const SPEED_BOUND: Partial<Record<PhaseName, 'fill' | 'turnover'>> = {
  fill: 'fill',
  'one-pass': 'turnover',
  ageing: 'turnover',
  precondition: 'turnover',
};

/** Where a run is. The rates cover the last second or so. */
export interface RunStatus {
  step: number;
  steps: number;
  description: string;
  phase: PhaseName;
  /** Such as the steady-state round. */
  detail?: string;
  /** How much of the phase is done, 0 to 1, where that is known. */
  fraction?: number;
  iops?: number;
  megabytesPerSecond?: number;
  latencyMs?: number;
  /** For the whole run; an estimate. */
  secondsLeft: number;
}

/** Later releases may add types: ignore those that you do not know. */
export type RunEvent =
  | { type: 'start'; directory: string; simulated: boolean }
  | ({ type: 'status' } & RunStatus)
  | { type: 'test'; description: string; status: TestResult['status']; figures: Figures }
  | { type: 'warning'; message: string };

export function totalOf(jobs: Progress['jobs'], directions: readonly Direction[] = DIRECTIONS): Totals {
  const total = { ios: 0, bytes: 0, latencySumNs: 0 };
  for (const job of jobs) {
    for (const direction of directions) {
      total.ios += job[direction].ios;
      total.bytes += job[direction].bytes;
      total.latencySumNs += job[direction].latencySumNs;
    }
  }
  return total;
}

/** Turns the engine's running totals into status events. */
export class StatusTracker {
  #step = { step: 0, steps: 0, description: '' };
  readonly #timeLeft: TimeLeft;
  #phase: PhaseName = 'idle';
  #last: (Totals & { seconds: number }) | undefined;

  constructor(
    private readonly planned: readonly PlannedTimes[],
    clock: Clock,
    readonly emit: (event: RunEvent) => void,
  ) {
    this.#timeLeft = new TimeLeft(planned, clock);
  }

  get phase(): PhaseName {
    return this.#phase;
  }

  beginStep(step: number, description: string): void {
    this.#step = { step, steps: Math.max(step, this.planned.length), description };
    this.#timeLeft.beginStep(step);
  }

  /** Corrects the plan's guess, once the rest of the step takes a known time. */
  stepEndsIn(seconds: number): void {
    if (Number.isFinite(seconds)) this.#timeLeft.stepEndsIn(seconds);
  }

  show(phase: PhaseName, about: { detail?: string; fraction?: number; progress?: Progress } = {}): void {
    const { progress, ...rest } = about;
    const secondsLeft = this.#timeLeft.seconds(
      SPEED_BOUND[phase],
      phase === 'fill' ? rest.fraction : undefined,
    );
    const rates = progress && this.#rates(progress);
    if (!progress) this.#last = undefined;
    this.#phase = phase;
    this.emit({ type: 'status', ...this.#step, phase, ...rest, ...rates, secondsLeft });
  }

  #rates({ jobs, seconds }: Progress): Partial<RunStatus> {
    const [last, now] = [this.#last, { ...totalOf(jobs), seconds }];
    this.#last = now;
    if (!last || seconds <= last.seconds || now.ios <= last.ios) return {};
    const [ios, elapsed] = [now.ios - last.ios, seconds - last.seconds];
    return {
      iops: ios / elapsed,
      megabytesPerSecond: (now.bytes - last.bytes) / elapsed / 1e6,
      latencyMs: (now.latencySumNs - last.latencySumNs) / ios / 1e6,
    };
  }
}
