// The logs of one fio run, taken together as a test.
import { type Series, SeriesRecorder } from '../../src/model/results/series.js';
import type { DirectionResult, StreamResult } from '../../src/model/results/stream-result.js';
import type { Warning } from '../../src/model/results/warnings.js';
import { sumOf } from '../../src/model/sum.js';
import { DIRECTIONS } from '../../src/model/workload/workload.js';
import { failedTest, groupBy, type ToolTest } from '../tool-result.js';
import { judgeTracks, type Track } from './log-steady.js';
import type { FioLog, FioLogKind, LoggedSeconds } from './log.js';

export interface NamedLog extends FioLog {
  kind: FioLogKind;
  job: string;
}

const GENERATOR = { name: 'fio' };
/** Where two logs give the same measure, the later kind here wins. */
const PREFERENCE: readonly FioLogKind[] = ['slat', 'clat', 'lat', 'bw', 'iops'];

export function sumBySecond(all: readonly (number[] | undefined)[], length: number): number[] {
  return Array.from({ length }, (_, second) => sumOf(all.map((values) => values?.[second] ?? 0)));
}

export function seriesOf(ios: readonly number[], bytes: readonly number[], streamCount: number): Series {
  const recorder = new SeriesRecorder(streamCount);
  ios.forEach((count, second) => recorder.addSecond(Math.round(count), Math.round(bytes[second] ?? 0), 0));
  return { ...recorder.finish(), latencySumNs: undefined };
}

function mergedDirections(logs: readonly NamedLog[]): (LoggedSeconds | undefined)[] {
  const ordered = logs.toSorted((a, b) => PREFERENCE.indexOf(a.kind) - PREFERENCE.indexOf(b.kind));
  return DIRECTIONS.map((direction) => {
    const parts = ordered.flatMap((log) => {
      const part = log.directions[direction];
      // Submission time alone is not an I/O's latency.
      return !part ? [] : log.kind === 'slat' && logs.length > 1 ? { ...part, latencyNs: undefined } : part;
    });
    return parts.length === 0 ? undefined : (Object.assign({}, ...parts) as LoggedSeconds);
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
  { ios, bytes, latencyNs }: LoggedSeconds,
  seconds: number,
  streamCount: number,
): DirectionResult | undefined {
  if (!ios || !bytes) return undefined;
  const [counts, amounts] = [sumBySecond([ios], seconds), sumBySecond([bytes], seconds)];
  return {
    ios: sumOf(counts),
    bytes: sumOf(amounts),
    latency: latencyNs && {
      sumNs: sumOf(
        counts.map((count, second) => count * (latencyNs[Math.min(second, latencyNs.length - 1)] ?? 0)),
      ),
    },
    series: seriesOf(counts, amounts, streamCount),
  };
}

const lengthOf = ({ directions }: FioLog): number =>
  Math.max(
    ...Object.values(directions).map(({ ios, bytes, latencyNs }) => (ios ?? bytes ?? latencyNs ?? []).length),
  );

/** Figures need both I/Os and bytes. From one averaged log alone comes only the verdict, with its level in a note. */
export function fioLogsTest(logs: readonly NamedLog[]): ToolTest {
  const jobs = groupBy(logs, ({ job }) => job);
  const [streams, tracks]: [StreamResult[], Track[]] = [[], []];
  let whole = true;
  for (const [job, own] of jobs) {
    const [name, seconds, directions] = [`job ${job}`, Math.min(...own.map(lengthOf)), mergedDirections(own)];
    const ownTracks = tracksOf(name, directions, seconds);
    if (seconds < 1 || ownTracks.length === 0)
      return failedTest(GENERATOR, 'incomplete', `The logs of fio's ${name} cover less than a second.`);
    tracks.push(...ownTracks);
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
    whole
      ? 'the figures are means over the whole log'
      : "for figures, name each job's bw and iops logs together",
  ];
  const warnings = notes.flatMap((detail): Warning[] => (detail ? [{ kind: 'note', detail }] : []));
  if (steadyState.verdict !== 'steady') warnings.unshift({ kind: 'not-steady', detail: steadyState.reason });
  return { status: 'complete', generator: GENERATOR, streams: whole ? streams : [], steadyState, warnings };
}
