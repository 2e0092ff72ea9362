import { mean } from 'simple-statistics';
import type { TestResult } from '../../model/results/results.js';
import { sumRuns } from '../../model/results/series.js';
import type { SteadyState } from '../../model/results/steady-state.js';
import type { StreamResult } from '../../model/results/stream-result.js';
import { totalSeries } from './noise.js';

/** Enough for a chart a few hundred pixels wide, and few enough to keep for thousands of tests. */
const POINTS_PER_CURVE = 120;
const POINTS_PER_TEST = 2000;

interface RateCurve {
  name: string;
  intervalSeconds: number;
  megabytesPerSecond: number[];
}

interface Approach {
  verdict: SteadyState['verdict'];
  rule: string;
  /** How long the drive was aged before the first round. */
  ageingSeconds?: number;
  /** When each point's last round ended. */
  seconds: number[];
  /** From the middle of the first round that the verdict rests on to the end of the last. */
  window?: [number, number];
  streams: { name: string; unit: string; rounds: number[] }[];
}

/** A test's course over time, thinned for drawing. */
export interface Curves {
  total?: RateCurve;
  streams: RateCurve[];
  approach?: Approach;
}

const rounded = (value: number): number => Number(value.toPrecision(4));

function thinning(points: number, curves: number): number {
  return Math.max(1, Math.ceil(points / Math.min(POINTS_PER_CURVE, Math.ceil(POINTS_PER_TEST / curves))));
}

function rateCurve(name: string, streams: readonly StreamResult[], curves: number): RateCurve | undefined {
  const series = totalSeries(streams);
  if (!series?.bytes.length) return undefined;
  const merged = thinning(series.bytes.length, curves);
  const intervalSeconds = series.intervalSeconds * merged;
  const rates = sumRuns(series.bytes, merged).map((bytes) => rounded(bytes / intervalSeconds / 1e6));
  return { name, intervalSeconds, megabytesPerSecond: rates };
}

function approachOf(steadyState: SteadyState): Approach {
  const { verdict, rule, ageing, roundEndSeconds: ends, windowRounds, streams } = steadyState;
  const merged = thinning(ends.length, streams.length);
  const starts = ends.map((_, index) => index).filter((index) => index % merged === 0);
  return {
    verdict,
    rule,
    ageingSeconds: ageing?.seconds,
    seconds: starts.map((start) => ends[Math.min(start + merged, ends.length) - 1]!),
    window: windowRounds
      ? [((ends.at(-windowRounds - 1) ?? 0) + (ends.at(-windowRounds) ?? 0)) / 2, ends.at(-1)!]
      : undefined,
    streams: streams.map(({ name, unit, rounds }) => ({
      name,
      unit,
      rounds: starts
        .filter((start) => start < rounds.length)
        .map((start) => rounded(mean(rounds.slice(start, start + merged)))),
    })),
  };
}

export function curvesOf({ streams, steadyState }: TestResult): Curves {
  const several = streams.length > 1 ? streams : [];
  return {
    total: rateCurve('Total', streams, 1),
    streams: several.flatMap((stream) => rateCurve(stream.name, [stream], streams.length) ?? []),
    approach: steadyState?.roundEndSeconds.length ? approachOf(steadyState) : undefined,
  };
}
