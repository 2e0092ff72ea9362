import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { formatLocation, type SourceLocation } from '../program.js';

/**
 * Runs work one at a time in call order, whether or not the caller awaits it. A failure sticks: everything queued
 * later fails with it, so a recipe cannot catch an error and carry on with the drive in an unknown state.
 */
export class StepQueue {
  #tail: Promise<unknown> = Promise.resolve();
  #count = 0;

  add<T>(where: () => SourceLocation, work: () => Promise<T>): Promise<T> {
    if (++this.#count > BOUNDS.steps) {
      this.fail(
        new InputError(
          `${formatLocation(where())}: the recipe has more than ${BOUNDS.steps} steps. Check for a loop that never ends; while planning, results are placeholders.`,
        ),
      );
    }
    const result = this.#tail.then(work);
    this.#tail = result;
    // `drain` reports it, when the caller does not await.
    result.catch(() => undefined);
    return result;
  }

  /** Throws now, and fails whatever is queued from here on. */
  fail(error: unknown): never {
    this.#tail = this.#tail.then(() => Promise.reject(error as Error));
    this.#tail.catch(() => undefined);
    throw error;
  }

  /** Waits for all work, including what that work's callers add when it ends. */
  async drain(): Promise<void> {
    let seen;
    do {
      seen = this.#tail;
      await seen;
      await new Promise(setImmediate);
    } while (seen !== this.#tail);
  }
}
