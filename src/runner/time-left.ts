import { sumOf } from '../model/sum.js';
import type { Clock } from '../system/clock.js';

export interface PlannedTimes {
  seconds: number;
  fillSeconds: number;
  turnoverSeconds: number;
}

type Work = 'fill' | 'turnover';
const NOTHING: PlannedTimes = { seconds: 0, fillSeconds: 0, turnoverSeconds: 0 };
/** Less of a fill than this says more about its start-up than about the drive. */
const LEAST_FILL_FRACTION = 0.01;

/** The plan's times, with those that depend on the drive scaled by how long such work has really taken. */
export class TimeLeft {
  #current = NOTHING;
  #later = NOTHING;
  /** In the current step. */
  #spent = { fill: 0, turnover: 0, other: 0 };
  /** In the finished steps. */
  readonly #taken = { fill: 0, turnover: 0 };
  readonly #promised = { fill: 0, turnover: 0 };
  #fillFraction = 0;
  #endsAt: number | undefined;
  #last: { seconds: number; work?: Work } = { seconds: 0 };

  constructor(
    private readonly planned: readonly PlannedTimes[],
    private readonly clock: Clock,
  ) {}

  beginStep(step: number): void {
    this.#account(undefined);
    for (const work of ['fill', 'turnover'] as const) {
      const promised = this.#current[`${work}Seconds`];
      if (promised === 0 || this.#spent[work] === 0) continue;
      this.#taken[work] += this.#spent[work];
      this.#promised[work] += promised;
    }
    const total = (key: keyof PlannedTimes): number => sumOf(this.planned.slice(step), (times) => times[key]);
    this.#later = {
      seconds: total('seconds'),
      fillSeconds: total('fillSeconds'),
      turnoverSeconds: total('turnoverSeconds'),
    };
    this.#current = this.planned[step - 1] ?? NOTHING;
    this.#spent = { fill: 0, turnover: 0, other: 0 };
    this.#fillFraction = 0;
    this.#endsAt = undefined;
  }

  stepEndsIn(seconds: number): void {
    this.#endsAt = this.clock.seconds() + seconds;
  }

  /** For the whole run. `work` is what the run is doing from now on. */
  seconds(work: Work | undefined, fillFraction?: number): number {
    if (this.#last.work === 'fill' && work !== 'fill') this.#fillFraction = 1;
    this.#account(work);
    this.#fillFraction = fillFraction ?? this.#fillFraction;
    const [current, later, spent] = [this.#current, this.#later, this.#spent];

    const filled = this.#fillFraction >= LEAST_FILL_FRACTION ? this.#fillFraction * current.fillSeconds : 0;
    const fillScale = (this.#taken.fill + (filled && spent.fill)) / (this.#promised.fill + filled) || 1;
    const turnoverScale = this.#taken.turnover / this.#promised.turnover || fillScale;
    const scaled = ({ seconds, fillSeconds, turnoverSeconds }: PlannedTimes): number =>
      seconds + fillSeconds * (fillScale - 1) + turnoverSeconds * (turnoverScale - 1);
    const fixedSeconds = current.seconds - current.fillSeconds - current.turnoverSeconds;
    const ownSeconds =
      this.#endsAt === undefined
        ? Math.max(fixedSeconds - spent.other, scaled(current) - spent.fill - spent.turnover - spent.other)
        : this.#endsAt - this.#last.seconds;
    return Math.max(0, ownSeconds) + scaled(later);
  }

  #account(work: Work | undefined): void {
    const seconds = this.clock.seconds();
    this.#spent[this.#last.work ?? 'other'] += seconds - this.#last.seconds;
    this.#last = { seconds, work };
  }
}
