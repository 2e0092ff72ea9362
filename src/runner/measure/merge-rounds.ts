import { mergeLatencies } from '../../model/results/latency.js';
import type { Series } from '../../model/results/series.js';
import type { DirectionResult, StreamResult } from '../../model/results/stream-result.js';
import { sumOf } from '../../model/sum.js';
import { DIRECTIONS } from '../../model/workload/workload.js';

function joinSeries(parts: readonly (Series | undefined)[]): Series | undefined {
  const [first] = parts;
  if (!first || parts.some((part) => part?.intervalSeconds !== first.intervalSeconds)) return undefined;
  const all = parts as Series[];
  return {
    intervalSeconds: first.intervalSeconds,
    ios: all.flatMap(({ ios }) => ios),
    bytes: all.flatMap(({ bytes }) => bytes),
    latencySumNs: all.every(({ latencySumNs }) => latencySumNs)
      ? all.flatMap(({ latencySumNs }) => latencySumNs!)
      : undefined,
  };
}

/** One stream's rounds as a single measurement, which is how SNIA reports the steady window. */
export function mergeRounds(rounds: readonly StreamResult[]): StreamResult {
  const merged: StreamResult = {
    ...rounds.at(-1)!,
    seconds: sumOf(rounds, ({ seconds }) => seconds),
    statedLatency: undefined,
  };
  for (const direction of DIRECTIONS) {
    const parts = rounds.flatMap((round): DirectionResult | [] => round[direction] ?? []);
    if (parts.length === 0) continue;
    merged[direction] = {
      ios: sumOf(parts, ({ ios }) => ios),
      bytes: sumOf(parts, ({ bytes }) => bytes),
      latency: mergeLatencies(parts.map(({ latency }) => latency)),
      series: joinSeries(rounds.map((round) => round[direction]?.series)),
    };
  }
  if (merged.flushes !== undefined) merged.flushes = sumOf(rounds, ({ flushes = 0 }) => flushes);
  const flushed = rounds.filter(({ flushes }) => flushes);
  if (flushed.length > 0)
    merged.flushLatency = mergeLatencies(flushed.map(({ flushLatency }) => flushLatency));
  return merged;
}
