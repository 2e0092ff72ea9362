import {
  type Counters,
  type CounterSample,
  stepBytesOf,
  WRITE_COUNTERS,
} from '../../model/results/health.js';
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

/** Readings as if the rounds had followed each other, without what the other cells wrote in between. */
export function mergeCounters(rounds: readonly (Counters | undefined)[]): Counters | undefined {
  const all = rounds.filter((round) => round !== undefined);
  const last = all.at(-1);
  if (!last || all.length < rounds.length) return undefined;
  const growth = (of: (sample: CounterSample) => number | undefined): number =>
    sumOf(all, ({ before, after }) => (of(after) ?? 0) - (of(before) ?? 0));
  const health = { ...last.before.health };
  const after = { ...last.after.health };
  for (const name of WRITE_COUNTERS) {
    const end = after[name];
    const pairs = all.map((round) => [round.before.health[name], round.after.health[name]]);
    const moves = pairs.flatMap(([from, to]) =>
      from && to && [from, to].every(({ source }) => source === end?.source)
        ? BigInt(to.count) - BigInt(from.count)
        : [],
    );
    const whole = end && moves.length === all.length && moves.every((move) => move >= 0n);
    // Each round's two readings are rounded on their own.
    const stepBytes = whole ? all.length * stepBytesOf(end) : undefined;
    health[name] = whole ? { ...end, count: '0' } : undefined;
    after[name] = whole
      ? { ...end, count: String(moves.reduce((sum, move) => sum + move)), stepBytes }
      : undefined;
  }
  const lagging = WRITE_COUNTERS.filter((name) => all.some((round) => round.lagging?.[name]));
  const slack = sumOf(
    all,
    ({ before, after: end }) => (before.applicationSlackBytes ?? 0) + (end.applicationSlackBytes ?? 0),
  );
  const endSeconds = last.after.atSeconds ?? 0;
  return {
    before: { health, applicationBytes: 0, atSeconds: endSeconds - growth(({ atSeconds }) => atSeconds) },
    after: {
      health: after,
      applicationBytes: growth(({ applicationBytes }) => applicationBytes),
      applicationSlackBytes: slack,
      atSeconds: endSeconds,
    },
    lagging: lagging.length > 0 ? Object.fromEntries(lagging.map((name) => [name, []])) : undefined,
  };
}
