import { MIB } from '../units.js';
import { withoutUndefined } from '../without-undefined.js';
import { DIRECTIONS } from '../workload/workload.js';
import { type Figures, type Metric, METRICS, PERCENTILES, type PercentileName, type Scope, SCOPES } from './columns.js';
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
  const parts: Part[] = [];
  for (const stream of streams) {
    for (const result of resultsOf(stream, scope)) {
      if (result?.ios) parts.push({ ios: result.ios, bytes: result.bytes, latency: result.latency, seconds: stream.seconds });
    }
  }
  return parts;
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

/** Made once: a name that is put together for each figure has to be hashed each time. */
const COLUMNS = Object.fromEntries(
  SCOPES.map((scope) => [scope, Object.fromEntries(METRICS.map((metric) => [metric, `${metric} ${scope}`]))]),
) as Record<Scope, Record<Metric, keyof Figures>>;
const PERCENTS = Object.entries(PERCENTILES) as [PercentileName, number][];

function addPercentiles(figures: Figures, latency: Latency, scope: Scope): void {
  for (const [name, percent] of PERCENTS) {
    const ns = percentileNs(latency, percent);
    if (ns !== undefined) figures[COLUMNS[scope][name]] = ns / 1e6;
  }
}

/** Percentiles that leave out submission. They are kept apart from the figures, so that nothing judges by them. */
export function completionPercentiles(streams: readonly StreamResult[], stated?: StatedLatency): Figures {
  const figures: Figures = {};
  if (!partsOf(streams, 'Total').some(({ latency }) => latency?.completionOnly)) return figures;
  for (const scope of SCOPES) {
    const latency = latencyOf(streams, scope, stated);
    if (latency.completionOnly) addPercentiles(figures, latency, scope);
  }
  return figures;
}

/** Rates and latencies of one stream, or of several together. */
export function streamFigures(streams: readonly StreamResult[], stated?: StatedLatency): Figures {
  const figures: Figures = {};
  for (const scope of SCOPES) {
    const parts = partsOf(streams, scope);
    if (parts.length === 0) continue;
    const column = COLUMNS[scope];
    const sum = (value: (part: Part) => number): number =>
      parts.reduce((total, part) => total + value(part), 0);
    const ios = sum((part) => part.ios);
    const bytesPerSecond = sum((part) => part.bytes / part.seconds);
    if (scope !== 'Flush') figures[column['MB/sec']] = bytesPerSecond / 1e6;
    figures[column.IOPS] = sum((part) => part.ios / part.seconds);
    figures[column.IOs] = ios;
    if (scope !== 'Flush') figures[column.GB] = sum((part) => part.bytes) / 1e9;

    const latency = latencyOf(streams, scope, stated);
    if (latency.minNs !== undefined) figures[column['Min Latency']] = latency.minNs / 1e6;
    if (latency.sumNs !== undefined) figures[column['Avg Latency']] = latency.sumNs / ios / 1e6;
    if (!latency.completionOnly) addPercentiles(figures, latency, scope);
    if (latency.maxNs !== undefined) figures[column['Max Latency']] = latency.maxNs / 1e6;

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
  return Object.assign(figures, withoutUndefined(others));
}
