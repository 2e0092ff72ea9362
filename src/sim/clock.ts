import type { Clock } from '../system/clock.js';

interface Sleeper {
  dueSeconds: number;
  wake(): void;
}

/** How long, in real time, a load may stand still before a sleeper stops waiting for it to move the clock. */
const PATIENCE_MS = 250;

/** Virtual time. A running load moves it; with nothing else to move it, it jumps to the end of the first sleep. */
export class VirtualClock implements Clock {
  runningLoads = 0;
  #seconds = 0;
  readonly #sleepers = new Set<Sleeper>();
  #watch: NodeJS.Timeout | undefined;

  seconds(): number {
    return this.#seconds;
  }

  advance(seconds: number): void {
    this.#moveTo(this.#seconds + seconds);
  }

  async sleep(seconds: number, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        this.#sleepers.delete(sleeper);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const sleeper = { dueSeconds: this.#seconds + seconds, wake };
      this.#sleepers.add(sleeper);
      signal?.addEventListener('abort', wake);
      this.#jumpWhenStill();
    });
    signal?.throwIfAborted();
  }

  #moveTo(seconds: number): void {
    this.#seconds = seconds;
    for (const sleeper of this.#sleepers) if (sleeper.dueSeconds <= seconds) sleeper.wake();
  }

  #jumpWhenStill(): void {
    clearTimeout(this.#watch);
    if (this.#sleepers.size === 0) return;
    const [seenSeconds, waitedForLoad] = [this.#seconds, this.runningLoads > 0];
    const look = (): void => {
      const still = this.#seconds === seenSeconds && (waitedForLoad || this.runningLoads === 0);
      const firstDue = Math.min(...[...this.#sleepers].map(({ dueSeconds }) => dueSeconds));
      if (still && firstDue !== Infinity) this.#moveTo(firstDue);
      this.#jumpWhenStill();
    };
    this.#watch = setTimeout(look, waitedForLoad ? PATIENCE_MS : 0);
  }
}
