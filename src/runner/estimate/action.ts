import { sumOf } from '../../model/sum.js';
import type { Stream, Workload } from '../../model/workload.js';
import type { Bench } from '../bench.js';

/** No drive has been measured yet, so the plan's times rest on this, and say so. */
export const ASSUMED_WRITE_BYTES_PER_SECOND = 500e6;

/** One thing that a step does. */
export interface Action {
  words: string;
  bytesWritten: number;
  seconds: number;
  /** How long the user waits, where the engine's clock is not the wall's. */
  realSeconds?: number;
}

export const action = (words: string, seconds = 0, bytesWritten = 0): Action => ({
  words,
  seconds,
  bytesWritten,
});

export const workloadsOf = (streams: readonly Stream[]): Workload[] =>
  streams.map(({ workload }) => workload);

export function joined(words: string, parts: readonly Action[]): Action {
  const total = (key: Exclude<keyof Action, 'words'>): number => sumOf(parts, (part) => part[key] ?? 0);
  return { ...action(words, total('seconds'), total('bytesWritten')), realSeconds: total('realSeconds') };
}

/**
 * Corrects `assumed` by an engine that knows its drive's speed. Given `until`, the action lasts as long as those
 * bytes take, within those times.
 */
export type Forecast = (
  assumed: Action,
  workloads: readonly Workload[],
  until?: { bytes: number; minSeconds?: number; maxSeconds?: number },
) => Action;

export function forecastOn({ engine, device }: Bench, percentUsed = 100): Forecast {
  return (assumed, workloads, until) => {
    if (!engine.forecast || workloads.length === 0) return assumed;
    const usedBytes = device.shareBytes({ streams: 1, percentUsed });
    const { writeBytesPerSecond, realSecondsPerSecond } = engine.forecast(workloads, usedBytes);
    const { bytes = 0, minSeconds = 0, maxSeconds = Infinity } = until ?? { minSeconds: assumed.seconds };
    const seconds = Math.min(maxSeconds, Math.max(minSeconds, bytes && bytes / writeBytesPerSecond));
    const foreseen = action(assumed.words, seconds, Math.round(seconds * writeBytesPerSecond));
    return { ...foreseen, realSeconds: seconds * realSecondsPerSecond };
  };
}
