// The logs of one fio run, taken together as a test.
import { percentileNs } from '../../src/model/results/latency.js';
import { type Series, SeriesRecorder } from '../../src/model/results/series.js';
import type { DirectionResult, StreamResult } from '../../src/model/results/stream-result.js';
import type { Warning } from '../../src/model/results/warnings.js';
import { sumOf } from '../../src/model/sum.js';
import { DIRECTIONS } from '../../src/model/workload/workload.js';
import { failedTest, groupBy, type ToolTest } from '../tool-result.js';
import { submissionMatters } from './json-job.js';
import { judgeTracks, type Track } from './log-steady.js';
import type { FioLog, FioLogKind, LoggedSeconds } from './log.js';
import { completionWarnings } from './report-tests.js';
import { overlapping } from './schedule.js';

export interface NamedLog extends FioLog {
  kind: FioLogKind;
  job: string;
}

const GENERATOR = { name: 'fio' };
/** Where two logs give the same measure, the later kind here wins. */
const PREFERENCE: readonly FioLogKind[] = ['clat_hist', 'slat', 'clat', 'lat', 'bw', 'iops'];

export function sumBySecond(all: readonly (number[] | undefined)[], length: number): number[] {
  return Array.from({ length }, (_, second) => sumOf(all.map((values) => values?.[second] ?? 0)));
}

export function seriesOf(ios: readonly number[], bytes: readonly number[], streamCount: number): Series {
  const recorder = new SeriesRecorder(streamCount);
  ios.forEach((count, second) => recorder.addSecond(Math.round(count), Math.round(bytes[second] ?? 0), 0));
  return { ...recorder.finish(), latencySumNs: undefined };
}

interface Merged extends LoggedSeconds {
  /** Known when the logs give submission too. Otherwise `latencyNs` is only good for a trend. */
  isTotal: boolean;
  completionNs?: number[];
}

function mergedDirections(logs: readonly NamedLog[]): (Merged | undefined)[] {
  const ordered = logs.toSorted((a, b) => PREFERENCE.indexOf(a.kind) - PREFERENCE.indexOf(b.kind));
  return DIRECTIONS.map((direction) => {
    const parts = ordered.flatMap((log) => log.directions[direction] ?? []);
    if (parts.length === 0) return undefined;
    const [slat, clat, lat] = (['slat', 'clat', 'lat'] as const).map(
      (kind) => logs.find((log) => log.kind === kind)?.directions[direction]?.latencyNs,
    );
    const total = lat ?? (slat && clat && sumBySecond([slat, clat], clat.length));
    const merged = Object.assign({}, ...parts) as LoggedSeconds;
    return {
      ...merged,
      latencyNs: total ?? merged.latencyNs,
      isTotal: total !== undefined,
      completionNs: clat,
    };
  });
}

function tracksOf(
  name: string,
  directions: readonly (LoggedSeconds | undefined)[],
  seconds: number,
): Track[] {
  const present = directions.filter((logged) => logged !== undefined);
  if (present.every(({ ios }) => ios))
    return [
      {
        name,
        unit: 'IOPS',
        perSecond: sumBySecond(
          present.map(({ ios }) => ios),
          seconds,
        ),
      },
    ];
  if (present.every(({ bytes }) => bytes))
    return [
      {
        name,
        unit: 'MB/s',
        perSecond: sumBySecond(
          present.map(({ bytes }) => bytes),
          seconds,
        ).map((bytes) => bytes / 1e6),
      },
    ];
  return DIRECTIONS.flatMap((direction, index) => {
    const latencyNs = directions[index]?.latencyNs;
    return latencyNs
      ? { name: `${name} ${direction}`, unit: 'ms' as const, perSecond: latencyNs.map((ns) => ns / 1e6) }
      : [];
  });
}

function directionResult(
  { ios, bytes, latencyNs, isTotal, completionNs, histogram }: Merged,
  seconds: number,
  streamCount: number,
): DirectionResult | undefined {
  if (!ios || !bytes) return undefined;
  const [counts, amounts] = [sumBySecond([ios], seconds), sumBySecond([bytes], seconds)];
  const weighted = (meansNs: readonly number[]): number =>
    sumOf(counts.map((count, second) => count * (meansNs[Math.min(second, meansNs.length - 1)] ?? 0)));
  const sumNs = isTotal && latencyNs ? weighted(latencyNs) : undefined;
  const isNegligible =
    sumNs !== undefined &&
    completionNs !== undefined &&
    !submissionMatters(
      (sumNs - weighted(completionNs)) / sumOf(counts),
      sumNs / sumOf(counts),
      percentileNs({ histogram }, 50),
    );
  return {
    ios: sumOf(counts),
    bytes: sumOf(amounts),
    latency: { sumNs, histogram, completionOnly: (histogram && !isNegligible) || undefined },
    series: seriesOf(counts, amounts, streamCount),
  };
}

const lengthOf = ({ directions }: FioLog): number =>
  Math.max(
    ...Object.values(directions).map(({ ios, bytes, latencyNs }) => (ios ?? bytes ?? latencyNs ?? []).length),
  );

/** The jobs of logs that share a name. Only times from an epoch tell which of them ran together. */
export function fioLogsTests(logs: readonly NamedLog[]): ToolTest[] {
  const spans = [...groupBy(logs, ({ job }) => job).values()].map((own) => {
    const startSeconds = (own[0]!.originMs ?? NaN) / 1000;
    return { item: own, startSeconds, endSeconds: startSeconds + lengthOf(own[0]!) };
  });
  const sets = spans.some(({ startSeconds }) => Number.isNaN(startSeconds)) ? [spans] : overlapping(spans);
  return sets.map((set) => ({
    ...fioLogsTest(set.flatMap(({ item }) => item)),
    name:
      sets.length > 1 ? `fio log of ${set.map(({ item }) => `job ${item[0]!.job}`).join(' + ')}` : 'fio log',
  }));
}

/** Figures need both I/Os and bytes. From one averaged log alone comes only the verdict, with its level in a note. */
export function fioLogsTest(logs: readonly NamedLog[]): ToolTest {
  const jobs = groupBy(logs, ({ job }) => job);
  const [streams, tracks]: [StreamResult[], Track[]] = [[], []];
  let [whole, partial] = [true, false];
  for (const [job, own] of jobs) {
    const [name, seconds, directions] = [`job ${job}`, Math.min(...own.map(lengthOf)), mergedDirections(own)];
    const ownTracks = tracksOf(name, directions, seconds);
    if (seconds < 1 || ownTracks.length === 0)
      return failedTest(GENERATOR, 'incomplete', `The logs of fio's ${name} cover less than a second.`);
    tracks.push(...ownTracks);
    partial ||= directions.some(
      (logged) => logged && !logged.isTotal && (logged.latencyNs ?? logged.histogram),
    );
    whole &&= directions.every((logged) => !logged || (logged.ios && logged.bytes));
    const [read, write, trim] = directions.map(
      (logged) => logged && directionResult(logged, seconds, jobs.size),
    );
    streams.push({ name, workload: {}, seconds, read, write, trim });
  }
  const { steadyState, summaries } = judgeTracks(tracks);
  const missing = Math.max(...logs.map(({ missingSamples }) => missingSamples));
  const notes = [
    ...summaries,
    missing > 0 && `${missing} samples are missing from the log, and count as no I/O`,
    jobs.size > 1 &&
      logs.some(({ originMs }) => originMs === undefined) &&
      "the logs do not say when each job ran, so the jobs are assumed to overlap. If they did not, read each job's row, not Total",
    whole && partial && 'for a mean latency, name the lat logs too: completion alone leaves out submission',
    whole
      ? 'the figures are means over the whole log'
      : "for figures, name each job's bw and iops logs together",
  ];
  const warnings = notes.flatMap((detail): Warning[] => (detail ? [{ kind: 'note', detail }] : []));
  if (whole) warnings.push(...completionWarnings(streams, 'a histogram log leaves out submission'));
  if (steadyState.verdict !== 'steady') warnings.unshift({ kind: 'not-steady', detail: steadyState.reason });
  return { status: 'complete', generator: GENERATOR, streams: whole ? streams : [], steadyState, warnings };
}
