// OCP lets a drive refresh its logs only every ten minutes. Read at a test's edges, such counters give any ratio.
import {
  type Counters,
  type CounterSample,
  stepBytesOf,
  WRITE_COUNTERS,
  type WriteCounterName,
} from '../../model/results/health.js';

/** A live counter must show a write of this many of its steps, and must do so this many times. */
const TRIAL_STEPS = 4;
const TRIALS = 3;
/** A counter of bytes still moves by whole flash pages. */
const LEAST_STEP_BYTES = 65_536;
/** A health command can stall I/O, so a measurement gets few of them. */
const MOST_POLLS = 120;
const LONGEST_POLL_SECONDS = 30;

export type Sampler = () => Promise<CounterSample | string>;

/** Takes one sample at a time, without holding up the load. */
class Poller {
  #pending: Promise<void> | undefined;

  poll(sample: Sampler, see: (sample: CounterSample) => void): void {
    this.#pending ??= sample().then((taken) => {
      this.#pending = undefined;
      if (typeof taken !== 'string') see(taken);
    });
  }

  async finish(): Promise<void> {
    await this.#pending;
  }
}

/** Finds out, once in a run and as early as it can, which write counters lag. */
export class CounterLag extends Poller {
  readonly lagging = new Set<WriteCounterName>();
  #trials = 0;
  #last: CounterSample | undefined;
  #dueBytes = 0;

  /** Each load counts its bytes from 0. */
  async endLoad(): Promise<void> {
    await this.finish();
    [this.#last, this.#dueBytes] = [undefined, 0];
  }

  /** Call it on each tick of a load. */
  tick(writtenBytes: number, sample: Sampler): void {
    if (this.#trials >= TRIALS || writtenBytes <= this.#dueBytes) return;
    this.poll(sample, (now) => {
      const steps = WRITE_COUNTERS.flatMap((name) => {
        const [before, after] = [this.#last?.health[name], now.health[name]];
        if (before && before.count === after?.count) this.lagging.add(name);
        return after ? stepBytesOf(after) : [];
      });
      this.#trials += steps.length === 0 ? TRIALS : Number(this.#last !== undefined);
      this.#last = now;
      this.#dueBytes =
        now.applicationBytes! +
        now.applicationSlackBytes! +
        TRIAL_STEPS * Math.max(LEAST_STEP_BYTES, ...steps);
    });
  }
}

/** Notes when the lagging counters catch up during one measurement. */
export class RefreshLog extends Poller {
  readonly #refreshes: NonNullable<Counters['lagging']> = {};
  readonly #intervalSeconds: number;
  #dueSeconds = 0;

  constructor(
    private readonly lag: CounterLag,
    private last: CounterSample,
    seconds: number,
  ) {
    super();
    this.#intervalSeconds = Math.min(LONGEST_POLL_SECONDS, seconds / MOST_POLLS);
  }

  tick(nowSeconds: number, sample: Sampler): void {
    if (this.lag.lagging.size === 0 || nowSeconds < this.#dueSeconds) return;
    this.#dueSeconds = nowSeconds + this.#intervalSeconds;
    this.poll(sample, (now) => this.see(now));
  }

  /** A refresh lies somewhere between the sample that shows it and the one before. */
  see(now: CounterSample): void {
    const { last } = this;
    const [low, high] = [
      last.applicationBytes! - last.applicationSlackBytes!,
      now.applicationBytes! + now.applicationSlackBytes!,
    ];
    for (const name of this.lag.lagging) {
      const count = now.health[name]?.count;
      if (count === undefined || count === last.health[name]?.count) continue;
      const atSeconds = (last.atSeconds! + now.atSeconds!) / 2;
      const refresh = {
        count,
        applicationBytes: (low + high) / 2,
        applicationSlackBytes: (high - low) / 2,
        atSeconds,
      };
      (this.#refreshes[name] ??= []).push(refresh);
    }
    this.last = now;
  }

  get lagging(): Counters['lagging'] {
    const entries = [...this.lag.lagging].map((name) => [name, this.#refreshes[name] ?? []] as const);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }
}
