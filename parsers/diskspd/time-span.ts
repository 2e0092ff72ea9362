// What DiskSpd's text and XML results have in common.
import type { Generator } from '../../src/model/results/results.js';
import type { Series } from '../../src/model/results/series.js';
import type {
  DirectionResult,
  Latency,
  StatedLatency,
  StreamResult,
} from '../../src/model/results/stream-result.js';
import { sumOf } from '../../src/model/sum.js';
import type { Workload } from '../../src/model/workload/workload.js';
import { endedEarly, failedTest, scaled, type ToolResult, type ToolTest } from '../tool-result.js';

export interface Counts {
  ios: number;
  bytes: number;
  meanLatencyMs?: number;
  series?: Series;
}

export interface SpanTarget {
  path: string;
  workload: Partial<Workload>;
  /** One entry per thread. */
  read: Counts[];
  write: Counts[];
  latency?: StatedLatency;
}

export interface Span {
  generator: Generator;
  seconds: number;
  plannedSeconds?: number;
  startedAt?: string;
  cpuPercent?: number;
  targets: SpanTarget[];
  latency?: StatedLatency;
}

/** DiskSpd gives the minimum and maximum as percentiles 0 and 100. */
export function statedLatency(
  rows: readonly { percent: number; read?: number; write?: number; all?: number }[],
): StatedLatency {
  const stated: StatedLatency = {};
  for (const key of ['read', 'write', 'all'] as const) {
    const latency: Latency = {};
    for (const row of rows) {
      const ms = row[key];
      if (ms === undefined) continue;
      const ns = Math.round(ms * 1e6);
      if (row.percent === 0) latency.minNs = ns;
      else if (row.percent === 100) latency.maxNs = ns;
      else (latency.percentiles ??= []).push({ percent: row.percent, ns });
      stated[key] = latency;
    }
  }
  return stated;
}

function sumSeries(all: readonly (Series | undefined)[]): Series | undefined {
  const present = all.filter((series) => series !== undefined);
  if (present.length < all.length) return undefined;
  const length = Math.min(...present.map((series) => series.ios.length));
  const sum = (key: 'ios' | 'bytes'): number[] =>
    Array.from({ length }, (_, index) => sumOf(present.map((series) => series[key][index]!)));
  return { intervalSeconds: present[0]!.intervalSeconds, ios: sum('ios'), bytes: sum('bytes') };
}

function directionResult(threads: readonly Counts[], stated?: Latency): DirectionResult | undefined {
  const active = threads.filter(({ ios }) => ios > 0);
  if (active.length === 0) return undefined;
  const sumMs = sumOf(active.map(({ ios, meanLatencyMs = NaN }) => ios * meanLatencyMs));
  return {
    ios: sumOf(active.map(({ ios }) => ios)),
    bytes: sumOf(active.map(({ bytes }) => bytes)),
    latency: { ...stated, sumNs: scaled(Number.isNaN(sumMs) ? undefined : sumMs, 1e6) },
    series: sumSeries(active.map(({ series }) => series)),
  };
}

export function spanTest(span: Span): ToolTest {
  const { generator, seconds, plannedSeconds, targets } = span;
  if (seconds === 0 || endedEarly(seconds, plannedSeconds ?? 0)) {
    const planned = plannedSeconds === undefined ? '' : ` of ${plannedSeconds}`;
    return failedTest(generator, 'incomplete', `DiskSpd stopped after ${seconds.toFixed(2)}${planned} s.`);
  }
  const streams = targets.map(({ path, workload, read, write, latency }): StreamResult => {
    const stated = targets.length === 1 ? span.latency : latency;
    return {
      name: path,
      workload,
      seconds,
      threads: workload.threads,
      read: directionResult(read, stated?.read),
      write: directionResult(write, stated?.write),
      statedLatency: stated?.all && { all: stated.all },
    };
  });
  if (!streams.some(({ read, write }) => read ?? write))
    return failedTest(generator, 'generator-failed', 'DiskSpd completed no I/O.');
  return {
    status: 'complete',
    generator,
    startedAt: span.startedAt,
    cpuPercent: span.cpuPercent,
    streams,
    statedLatency: span.latency,
    warnings: targets.some(({ workload }) => workload.direct === false) ? [{ kind: 'not-direct' }] : [],
  };
}

/** Runs that were appended to one file. `opening` stands once in each, and `preface`, if anywhere, before that. */
export function parseRuns(
  text: string,
  parse: (run: string) => ToolResult,
  opening: RegExp,
  preface = opening,
): ToolResult {
  const starts = [0];
  let opened = false;
  for (const match of text.matchAll(new RegExp(`(${opening.source})|${preface.source}`, 'gm'))) {
    if (opened) starts.push(match.index);
    opened = match[1] !== undefined;
  }
  const runs = starts.map((start, index) => parse(text.slice(start, starts[index + 1])));
  return { hostName: runs[0]!.hostName, tests: runs.flatMap(({ tests }) => tests) };
}

/** A pool's threads each keep `-o` I/Os at every target, or with `-O` that many at all targets together. */
export function pooledDepth(
  pool: { threads: number; requestsPerThread?: number },
  requestsPerTarget: number | undefined,
  targetCount: number,
): number | undefined {
  if (!pool.requestsPerThread) return scaled(requestsPerTarget, pool.threads);
  return targetCount === 1 ? pool.threads * pool.requestsPerThread : undefined;
}

export function cutShort(generator: Generator): ToolTest {
  return failedTest(generator, 'incomplete', 'The DiskSpd output ends before its results do.');
}

/** DiskSpd's own words, if it says that the run failed. It also prints harmless errors about privileges. */
export function diskSpdFailure(text: string): string | undefined {
  const fatal =
    /There has been an error during threads|Error generating I\/O requests|The test was interrupted/;
  if (!fatal.test(text)) return undefined;
  return firstErrorLine(text) ?? 'The test was interrupted before the measurements began.';
}

export function firstErrorLine(text: string): string | undefined {
  return text
    .split('\n')
    .find((line) => /\berror\b/i.test(line) && !/privilege|^\s*(<|WARNING|Command Line)/i.test(line))
    ?.trim()
    .slice(0, 300);
}

/** `2021/04/16 19:03:38 UTC` as ISO 8601. */
export function diskSpdTime(text: string | undefined): string | undefined {
  const parts = /(\d{4})\/(\d\d)\/(\d\d) (\d\d:\d\d:\d\d) (?:UTC|GMT)/.exec(text ?? '');
  const time = parts && `${parts[1]}-${parts[2]}-${parts[3]}T${parts[4]}Z`;
  return time && !Number.isNaN(Date.parse(time)) ? time : undefined;
}

/** StorScore names its source files for write data like `50_pct_comp.bin`. */
export function entropyFileCompressibility(text: string): number | undefined {
  const percent = /(\d{1,3})_pct_comp\.bin/.exec(text)?.[1];
  return percent === undefined ? undefined : Number(percent);
}
