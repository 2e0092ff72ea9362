// Figures of how a test's speed went over time.
import { mean, median, sum } from 'simple-statistics';
import { ASKED_COLUMNS, type Figures } from '../../model/results/columns.js';
import { latencyOf } from '../../model/results/figures.js';
import { histogramPercentileNs } from '../../model/results/histogram.js';
import type { TestResult } from '../../model/results/results.js';
import { type Series, sumRuns } from '../../model/results/series.js';
import { sumOf } from '../../model/sum.js';
import { totalSeries } from '../figures/noise.js';
import { findPlateaus, type Plateau } from './plateaus.js';

/** A load has recovered once it stays this near to where it ends. */
const NEAR_SHARE = 0.1;
const RECOVERY_POINTS = 100;
/** A plateau's level is that of its last part, which is past the slope that led to it. */
const LAST_SHARE = 0.25;

const endOf = (points: readonly number[]): number[] => points.slice(-Math.ceil(LAST_SHARE * points.length));

/** Bytes in one point. A cache that fills within the first point shows its speed only in the quickest I/Os. */
function firstLevel(
  { streams }: TestResult,
  { bytes, ios, intervalSeconds }: Series,
  { end, level }: Plateau,
): number {
  if (end > 2) return median(bytes.slice(0, end));
  const { histogram } = latencyOf(streams, 'Total');
  const depth = sumOf(streams, ({ workload }) => workload.queueDepth ?? NaN);
  const rank = histogram && (100 * 2 * depth) / sum(histogram.counts);
  const latencyNs = rank && rank < 50 ? histogramPercentileNs(histogram, rank) : undefined;
  const byLatency = latencyNs ? (depth * (bytes[0]! / ios[0]!) * intervalSeconds * 1e9) / latencyNs : 0;
  return Math.max(level, bytes[0]!, byLatency);
}

/** What was written at the first speed, from how far ahead of the second it put the test. */
function cacheBytes({ bytes }: Series, fast: number, second: Plateau): number | undefined {
  const slow = median(bytes.slice(second.start, second.end));
  if (slow >= fast) return undefined;
  const untilAfterStep = bytes.slice(0, second.start + 1);
  return (sum(untilAfterStep) - slow * untilAfterStep.length) / (1 - slow / fast);
}

/** The series is averaged in parts, or any one slow second would put it off. */
function recoverySeconds({ bytes, intervalSeconds }: Series): number | undefined {
  const merged = Math.ceil(bytes.length / RECOVERY_POINTS);
  const points = sumRuns(bytes, merged);
  const final = mean(endOf(points));
  const count = points.findLastIndex((point) => Math.abs(point / final - 1) > NEAR_SHARE) + 1;
  return count <= (1 - LAST_SHARE) * points.length ? count * merged * intervalSeconds : undefined;
}

function ofSeries(test: TestResult, series: Series): Figures {
  const plateaus = findPlateaus(series.bytes);
  const [first, second] = plateaus;
  if (!first) return {};
  const { start, end } = plateaus.at(-1)!;
  const perSecond = (amount: number): number => amount / series.intervalSeconds;
  const fast = second ? firstLevel(test, series, first) : first.level;
  const cached = second && cacheBytes(series, fast, second);
  return {
    'First Plateau (MB/sec)': perSecond(fast) / 1e6,
    'Second Plateau (MB/sec)':
      second && perSecond(median(series.bytes.slice(second.start, second.end))) / 1e6,
    'Last Plateau (MB/sec)': perSecond(mean(endOf(series.bytes.slice(start, end)))) / 1e6,
    'Last Plateau (IOPS)': perSecond(mean(endOf(series.ios.slice(start, end)))),
    'Write Cache (GB)': cached && cached / 1e9,
    'Recovery Time (s)': recoverySeconds(series),
  };
}

/** Those that the test asks for. `figures` are its others. */
export function courseFigures(test: TestResult, figures: Figures): Figures {
  const named: string[] = [...(test.answer?.figures ?? []), ...Object.keys(test.limits ?? {})];
  const asked = ASKED_COLUMNS.filter((name) => named.includes(name));
  if (asked.length === 0 || test.status !== 'complete') return {};
  const series = totalSeries(test.streams);
  const depth = sumOf(test.streams, ({ workload }) => workload.queueDepth ?? NaN);
  const all: Figures = {
    ...(series && ofSeries(test, series)),
    // Little's law, over the time in which I/O was in flight.
    'Busy IOPS': (1000 * depth) / (figures['Avg Latency Total'] ?? NaN),
  };
  return Object.fromEntries(asked.flatMap((name) => (Number.isFinite(all[name]) ? [[name, all[name]]] : [])));
}
