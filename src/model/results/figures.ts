import { MIB } from '../units.js';
import { withoutUndefined } from '../without-undefined.js';
import { DIRECTIONS } from '../workload/workload.js';
import { type Figures, PERCENTILES, type PercentileName, type Scope, SCOPES } from './columns.js';
import { mergeLatencies, percentileNs } from './latency.js';
import type { TestResult } from './results.js';
import type { DirectionResult, Latency, StatedLatency, StreamResult } from './stream-result.js';

const SCOPE_KEYS = { Total: 'all', Read: 'read', Write: 'write', Trim: 'trim' } as const;

type Part = DirectionResult & { seconds: number };

function resultsOf(stream: StreamResult, scope: Scope): (DirectionResult | undefined)[] {
  if (scope === 'Flush') return [{ ios: stream.flushes ?? 0, bytes: 0, latency: stream.flushLatency }];
  return scope === 'Total' ? [...DIRECTIONS.map((direction) => stream[direction]), stream.undivided] : [stream[SCOPE_KEYS[scope]]];
}

function partsOf(streams: readonly StreamResult[], scope: Scope): Part[] {
  return streams.flatMap((stream) =>
    resultsOf(stream, scope).flatMap((result) => (result?.ios ? { ...result, seconds: stream.seconds } : [])),
  );
}

/** The latency of these streams together: merged from their histograms, or else as the source stated it. */
export function latencyOf(streams: readonly StreamResult[], scope: Scope, stated?: StatedLatency): Latency {
  const merged = mergeLatencies(partsOf(streams, scope).map((part) => part.latency));
  if (scope === 'Flush') return merged;
  const own = streams.length === 1 ? streams[0]?.statedLatency : undefined;
  const fallback = stated?.[SCOPE_KEYS[scope]] ?? own?.[SCOPE_KEYS[scope]] ?? {};
  return {
    minNs: merged.minNs ?? fallback.minNs,
    maxNs: merged.maxNs ?? fallback.maxNs,
    sumNs: merged.sumNs ?? fallback.sumNs,
    histogram: merged.histogram ?? fallback.histogram,
    percentiles: fallback.percentiles ?? merged.percentiles,
    completionOnly: merged.completionOnly ?? fallback.completionOnly,
  };
}

function percentileFigures(latency: Latency, scope: Scope): Figures {
  const figures: Figures = {};
  for (const name of Object.keys(PERCENTILES) as PercentileName[]) {
    const ns = percentileNs(latency, PERCENTILES[name]);
    if (ns !== undefined) figures[`${name} ${scope}`] = ns / 1e6;
  }
  return figures;
}

/** Percentiles that leave out submission. They are kept apart from the figures, so that nothing judges by them. */
export function completionPercentiles(streams: readonly StreamResult[], stated?: StatedLatency): Figures {
  const figures: Figures = {};
  if (!partsOf(streams, 'Total').some(({ latency }) => latency?.completionOnly)) return figures;
  for (const scope of SCOPES) {
    const latency = latencyOf(streams, scope, stated);
    if (latency.completionOnly) Object.assign(figures, percentileFigures(latency, scope));
  }
  return figures;
}

/** Rates and latencies of one stream, or of several together. */
export function streamFigures(streams: readonly StreamResult[], stated?: StatedLatency): Figures {
  const figures: Figures = {};
  for (const scope of SCOPES) {
    const parts = partsOf(streams, scope);
    if (parts.length === 0) continue;
    const sum = (value: (part: Part) => number): number =>
      parts.reduce((total, part) => total + value(part), 0);
    const ios = sum((part) => part.ios);
    const bytesPerSecond = sum((part) => part.bytes / part.seconds);
    if (scope !== 'Flush') figures[`MB/sec ${scope}`] = bytesPerSecond / 1e6;
    figures[`IOPS ${scope}`] = sum((part) => part.ios / part.seconds);
    figures[`IOs ${scope}`] = ios;
    if (scope !== 'Flush') figures[`GB ${scope}`] = sum((part) => part.bytes) / 1e9;

    const latency = latencyOf(streams, scope, stated);
    if (latency.minNs !== undefined) figures[`Min Latency ${scope}`] = latency.minNs / 1e6;
    if (latency.sumNs !== undefined) figures[`Avg Latency ${scope}`] = latency.sumNs / ios / 1e6;
    if (!latency.completionOnly) Object.assign(figures, percentileFigures(latency, scope));
    if (latency.maxNs !== undefined) figures[`Max Latency ${scope}`] = latency.maxNs / 1e6;

    if (scope !== 'Total') continue;
    figures['MiB/sec Total'] = bytesPerSecond / MIB;
    // Little's law: the mean number in flight is the time that all I/Os spent in flight, per second.
    const depth = sum((part) => (part.latency?.sumNs ?? NaN) / 1e9 / part.seconds);
    if (!Number.isNaN(depth)) figures['Measured QD'] = depth;
  }
  return figures;
}

/** A test's `Total` row, but for the endurance columns. A test that did not complete has no figures. */
export function testFigures(test: TestResult): Figures {
  if (test.status !== 'complete') return {};
  const figures = streamFigures(test.streams, test.statedLatency);
  const { warmup } = test;
  const iops = figures['IOPS Total'];
  const warmupIops = warmup && warmup.ios / warmup.seconds;
  const others: Figures = {
    'Measured QD': figures['Measured QD'] ?? test.statedQueueDepth,
    'Warmup MB/sec Total': warmup && warmup.bytes / warmup.seconds / 1e6,
    'Steady-State Time': test.steadyState?.seconds,
    'Steady-State Error':
      iops && warmupIops !== undefined
        ? (100 * Math.abs(iops - warmupIops)) / Math.max(iops, warmupIops)
        : undefined,
    'CPU Util': test.cpuPercent,
    'System Power (W)': test.powerWatts,
    'Max Temperature (C)': test.maxTemperatureCelsius,
  };
  return { ...figures, ...withoutUndefined(others) };
}
