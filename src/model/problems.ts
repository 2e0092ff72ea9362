import { InputError } from './errors.js';

const MOST_SHOWN = 50;

/** Gathers the mistakes of one input, so that its author can mend them all in one go. */
export class Problems {
  readonly #lines = new Set<string>();

  get any(): boolean {
    return this.#lines.size > 0;
  }

  /** Each line of a message is a problem of its own. Anything but an InputError is thrown on. */
  add(error: unknown, prefix = ''): void {
    if (!(error instanceof InputError)) throw error;
    for (const line of error.message.split('\n')) this.#lines.add(prefix + line);
  }

  demand(holds: boolean, message: string): void {
    if (!holds) this.#lines.add(message);
  }

  /** Undefined when `work` finds a mistake. */
  attempt<T>(work: () => T, prefix = ''): T | undefined {
    try {
      return work();
    } catch (error) {
      this.add(error, prefix);
      return undefined;
    }
  }

  /** Throws one InputError with a line for each problem, if there is any. */
  raise(): void {
    if (!this.any) return;
    const lines = [...this.#lines];
    const more = lines.length > MOST_SHOWN ? [`There are ${lines.length - MOST_SHOWN} more problems.`] : [];
    throw new InputError([...lines.slice(0, MOST_SHOWN), ...more].join('\n'));
  }
}
