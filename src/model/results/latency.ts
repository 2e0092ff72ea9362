import { histogramPercentileNs, mergeHistograms } from './histogram.js';
import type { Latency } from './stream-result.js';

/** Combines what can be combined: a field survives only if every part has it, and stated percentiles never do. */
export function mergeLatencies(parts: readonly (Latency | undefined)[]): Latency {
  if (parts.length <= 1) return parts[0] ?? {};
  function whole<K extends keyof Latency, R>(
    key: K,
    combine: (all: NonNullable<Latency[K]>[]) => R,
  ): R | undefined {
    const all = parts.map((part) => part?.[key]);
    return all.includes(undefined) ? undefined : combine(all as NonNullable<Latency[K]>[]);
  }
  return {
    minNs: whole('minNs', (all) => Math.min(...all)),
    maxNs: whole('maxNs', (all) => Math.max(...all)),
    sumNs: whole('sumNs', (all) => all.reduce((sum, value) => sum + value, 0)),
    histogram: whole('histogram', mergeHistograms),
    completionOnly: parts.some((part) => part?.completionOnly) || undefined,
  };
}

export function percentileNs(latency: Latency, percent: number): number | undefined {
  const { histogram, percentiles, minNs = 0, maxNs = Infinity, completionOnly } = latency;
  const ns = histogram
    ? histogramPercentileNs(histogram, percent)
    : percentiles?.find((stated) => Math.abs(stated.percent - percent) < 1e-9)?.ns;
  // Below the least whole latency, a percentile of completion tells nothing of any I/O.
  if (ns === undefined || (completionOnly && ns < minNs)) return undefined;
  return histogram ? Math.min(maxNs, Math.max(minNs, ns)) : ns;
}
