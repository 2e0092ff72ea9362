import { sumOf } from '../../model/sum.js';
import type { Stream, Workload } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';
import type { Until } from '../prepare/steady/estimate.js';
import { assumedForecast } from './assumed-forecast.js';
import { likelyFlashBytes } from './flash-size.js';

/** One thing that a step does, in words, and what it costs. */
export interface Estimate {
  words: string;
  bytesWritten: number;
  seconds: number;
  /** What the flash takes, collection included. */
  flashBytes?: number;
  /** The parts of `seconds` that depend on how fast the drive is filled, and turned over. */
  fillSeconds?: number;
  turnoverSeconds?: number;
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
  return {
    ...estimate(words, total('seconds'), total('bytesWritten')),
    flashBytes: total('flashBytes'),
    fillSeconds: total('fillSeconds'),
    turnoverSeconds: total('turnoverSeconds'),
    realSeconds: total('realSeconds'),
  };
}

/** What `workloads` cost when they run for so many seconds, or until so many bytes are written. */
export type Forecast = (
  words: string,
  workloads: readonly Workload[],
  length: number | Partial<Until>,
  /** They run on a purged drive, which has nothing to collect. */
  fresh?: boolean,
) => Estimate;

export function forecastOn(equipment: Equipment, percentUsed = 100): Forecast {
  const { engine, device } = equipment;
  return (words, workloads, length, fresh = false) => {
    if (workloads.length === 0) return estimate(words);
    const usedBytes = fresh ? 1 : device.shareBytes({ streams: 1, percentUsed });
    const { writeBytesPerSecond, flashBytesPerSecond, realSecondsPerSecond } =
      engine.forecast?.(workloads, usedBytes) ??
      assumedForecast(workloads, likelyFlashBytes(equipment) / usedBytes);
    const {
      bytes = 0,
      minSeconds = 0,
      maxSeconds = Infinity,
    } = typeof length === 'number' ? { minSeconds: length } : length;
    const seconds = Math.min(maxSeconds, Math.max(minSeconds, bytes && bytes / writeBytesPerSecond));
    return {
      ...estimate(words, seconds, Math.round(seconds * writeBytesPerSecond)),
      flashBytes: seconds * flashBytesPerSecond,
      realSeconds: seconds * realSecondsPerSecond,
    };
  };
}
