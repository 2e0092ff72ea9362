// How the main thread steers the workers, and what they answer, without I/O ever stopping for a message.
import { sharedIntegers, sharedNumbers } from './arrays.js';

/** `revision` rises last, after any other field has changed, so that a worker need watch nothing else. */
export const ORDER = { revision: 0, stop: 1, measurement: 2 } as const;
export const ORDER_TIME = { beginNs: 0, openNs: 1, closeNs: 2 } as const;

export interface Orders {
  flags: Int32Array;
  times: Float64Array;
}

export function createOrders(): Orders {
  return { flags: sharedIntegers(3), times: sharedNumbers(3).fill(Infinity) };
}

export function publish({ flags }: Orders): void {
  Atomics.add(flags, ORDER.revision, 1);
  Atomics.notify(flags, ORDER.revision);
}

/** The number of the measurement that the worker last opened and closed, and the whole seconds that it has noted. */
export const ANSWER = { opened: 0, closed: 1, seconds: 2 } as const;
export const ANSWER_FIGURE = { closeNs: 0, cpuShare: 1 } as const;

export interface Answers {
  flags: Int32Array;
  figures: Float64Array;
}

export function createAnswers(): Answers {
  return { flags: sharedIntegers(3), figures: sharedNumbers(2) };
}
