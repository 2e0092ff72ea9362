import { sumOf } from '../../model/sum.js';
import type { Stream, Workload } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';

/** No drive has been measured yet, so the plan's times rest on this, and say so. */
export const ASSUMED_WRITE_BYTES_PER_SECOND = 500e6;

/** One thing that a step does, in words, and what it costs. */
export interface Estimate {
  words: string;
  bytesWritten: number;
  seconds: number;
  /** How long the user waits, where the engine's clock is not the wall's. */
  realSeconds?: number;
}

export const estimate = (words: string, seconds = 0, bytesWritten = 0): Estimate => ({
  words,
  seconds,
  bytesWritten,
});

export const workloadsOf = (streams: readonly Stream[]): Workload[] =>
  streams.map(({ workload }) => workload);

export function joined(words: string, parts: readonly Estimate[]): Estimate {
  const total = (key: Exclude<keyof Estimate, 'words'>): number => sumOf(parts, (part) => part[key] ?? 0);
  return { ...estimate(words, total('seconds'), total('bytesWritten')), realSeconds: total('realSeconds') };
}

/**
 * Corrects `assumed` by an engine that knows its drive's speed. Given `until`, the action lasts as long as those
 * bytes take, within those times.
 */
export type Forecast = (
  assumed: Estimate,
  workloads: readonly Workload[],
  until?: { bytes: number; minSeconds?: number; maxSeconds?: number },
) => Estimate;

export function forecastOn({ engine, device }: Equipment, percentUsed = 100): Forecast {
  return (assumed, workloads, until) => {
    if (!engine.forecast || workloads.length === 0) return assumed;
    const usedBytes = device.shareBytes({ streams: 1, percentUsed });
    const { writeBytesPerSecond, realSecondsPerSecond } = engine.forecast(workloads, usedBytes);
    const { bytes = 0, minSeconds = 0, maxSeconds = Infinity } = until ?? { minSeconds: assumed.seconds };
    const seconds = Math.min(maxSeconds, Math.max(minSeconds, bytes && bytes / writeBytesPerSecond));
    const foreseen = estimate(assumed.words, seconds, Math.round(seconds * writeBytesPerSecond));
    return { ...foreseen, realSeconds: seconds * realSecondsPerSecond };
  };
}
