import { setTimeout } from 'node:timers/promises';

export interface Clock {
  /** Monotonic: setting the system's time does not move it. */
  seconds(): number;
  /** Rejects with the signal's reason when it is aborted. */
  sleep(seconds: number, signal?: AbortSignal): Promise<void>;
}

export const realClock: Clock = {
  seconds: () => performance.now() / 1000,
  async sleep(seconds, signal) {
    try {
      await setTimeout(seconds * 1000, undefined, { signal });
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    }
  },
};
