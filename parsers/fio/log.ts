// fio's bandwidth, IOPS and latency logs: `time (ms), value, direction, block size[, offset][, priority]`.
import { InputError } from '../../src/model/errors.js';
import type { Histogram } from '../../src/model/results/histogram.js';
import { KIB } from '../../src/model/units.js';
import { type Direction, DIRECTIONS, type PerDirection } from '../../src/model/workload/workload.js';

export type FioLogKind = 'bw' | 'iops' | 'lat' | 'clat' | 'slat' | 'clat_hist';

/** By second of the run. A last, partial second is left out. */
export interface LoggedSeconds {
  ios?: number[];
  bytes?: number[];
  /** The mean; 0 where nothing completed. */
  latencyNs?: number[];
  /** Of completion latency, over the whole log. */
  histogram?: Histogram;
}

export interface FioLog {
  directions: Partial<PerDirection<LoggedSeconds>>;
  /** Intervals with no row. fio writes none when no I/O completed, so they count as idle. */
  missingSamples: number;
  /** When the job began, if the log counts from an epoch. */
  originMs?: number;
}

interface Samples {
  timesMs: number[];
  values: number[];
  sizes: number[];
}

const MAX_DAYS = 30;
/** A log whose first row comes later than this, and than ten of its intervals, counts from an epoch. */
const LATEST_START_MS = 600_000;

export function isFioLog(text: string): boolean {
  return /^\s*\d+([,;\t] *\d+){3}/.test(text);
}

/** Only its name tells what a log holds: `disk_bw.2.log` is the bandwidth of job 2 of the logs named `disk`. */
export function parseFioLogName(
  fileName: string,
): { stem: string; kind: FioLogKind; job: string } | undefined {
  const [, stem, kind, job = '1', host = ''] =
    /^(.*)_(bw|iops|[cs]?lat|clat_hist)(?:\.(\d+))?\.log(\..+)?$/is.exec(fileName) ?? [];
  return stem === undefined ? undefined : { stem, kind: kind!.toLowerCase() as FioLogKind, job: job + host };
}

/** fio writes only whole numbers, so a point or a comma in one is a spreadsheet's, and could mean either. */
export function wholeNumberIn(cell: string): number | undefined {
  const digits = /^\s*("?)(\d{1,20})\1\s*$/.exec(cell)?.[2];
  return digits === undefined ? undefined : Number(digits);
}

function readSamples(text: string, fileName: string): Map<Direction, Samples> {
  const samples = new Map<Direction, Samples>();
  const lines = text.split('\n');
  // A spreadsheet saves the log with semicolons or tabs.
  const separator = /[,;\t]/.exec(text)?.[0] ?? ',';
  for (const [index, line] of lines.entries()) {
    const cells = line.split(separator);
    const [timeMs, value, code = -1, size] = cells.slice(0, 4).map(wholeNumberIn);
    const direction = DIRECTIONS[code];
    if (timeMs === undefined || value === undefined || direction === undefined || size === undefined) {
      // A killed fio leaves half a row at the end.
      if (/^[\s,;]*$/.test(line) || index === lines.length - 1) continue;
      throw new InputError(
        `${fileName}:${index + 1}: "${line.slice(0, 60)}" is not a row of time, value, direction and size. Use fio's log unedited.`,
      );
    }
    if (!samples.has(direction)) samples.set(direction, { timesMs: [], values: [], sizes: [] });
    const own = samples.get(direction)!;
    own.timesMs.push(timeMs);
    own.values.push(value);
    own.sizes.push(size);
  }
  if (samples.size === 0) throw new InputError(`${fileName} holds no samples. Check that fio ran.`);
  return samples;
}

function usualGapMs(timesMs: readonly number[]): number {
  const gaps = Float64Array.from(timesMs, (timeMs, index) => timeMs - (timesMs[index - 1] ?? 0))
    .filter((gap) => gap >= 0)
    .sort();
  return gaps[(gaps.length - 1) >> 1]!;
}

/**
 * Counts these times from the job's start, and gives that start if they were from an epoch. A row that
 * `sumsUp` stands at the end of its interval.
 */
export function rebaseTimes(
  directions: readonly { timesMs: number[]; sumsUp: boolean }[],
  fileName: string,
): number | undefined {
  const starts = directions.map(({ timesMs, sumsUp }) => {
    const firstMs = timesMs.reduce((a, b) => Math.min(a, b));
    const gapMs = timesMs.length > 1 ? usualGapMs(timesMs) : 1000;
    return firstMs > Math.max(LATEST_START_MS, 10 * gapMs) ? firstMs - (sumsUp ? gapMs : 0) : 0;
  });
  const originMs = Math.min(...starts);
  for (const { timesMs } of directions) {
    const late = timesMs.find((timeMs) => timeMs - originMs > MAX_DAYS * 86_400_000);
    if (late)
      throw new InputError(`${fileName}: the time ${late} is beyond ${MAX_DAYS} days. Check that line.`);
    timesMs.forEach((timeMs, index) => (timesMs[index] = timeMs - originMs));
  }
  return originMs || undefined;
}

const meansOf = (sums: number[], weights: number[]): number[] =>
  sums.map((sum, index) => (weights[index] ? sum / weights[index] : 0));

/** Without log_avg_msec, fio logs every I/O. */
function countedSeconds(
  { timesMs, values, sizes }: Samples,
  kind: FioLogKind,
  length: number,
): LoggedSeconds {
  const sum = (amount: (index: number) => number): number[] => {
    const sums = new Array<number>(length).fill(0);
    timesMs.forEach(
      (timeMs, index) => timeMs < length * 1000 && (sums[Math.floor(timeMs / 1000)]! += amount(index)),
    );
    return sums;
  };
  const ios = sum(() => 1);
  return {
    ios,
    bytes: sum((index) => sizes[index]!),
    ...(kind.endsWith('lat') && {
      latencyNs: meansOf(
        sum((index) => values[index]!),
        ios,
      ),
    }),
  };
}

/** A row is the mean since the row before it. Where the time starts again, another job's rows follow, and add up. */
function averagedSeconds(
  { timesMs, values }: Samples,
  kind: FioLogKind,
  length: number,
  gapMs: number,
): LoggedSeconds & { missing: number } {
  const [sums, covered] = [new Array<number>(length).fill(0), new Array<number>(length).fill(0)];
  let missing = 0;
  for (const [index, endMs] of timesMs.entries()) {
    const previousMs = timesMs[index - 1] ?? 0;
    const sinceMs = previousMs < endMs ? endMs - previousMs : Math.min(endMs, gapMs);
    const late = sinceMs > 1.5 * gapMs;
    if (late) missing += Math.round(sinceMs / gapMs) - 1;
    const [start, end] = [(endMs - (late ? gapMs : sinceMs)) / 1000, endMs / 1000];
    for (let second = Math.floor(start); second < Math.min(end, length); second++) {
      // A last row a few milliseconds early stands for the whole of its second.
      const until =
        index === timesMs.length - 1 && second + 1 - end < 0.05 ? second + 1 : Math.min(end, second + 1);
      const share = until - Math.max(start, second);
      sums[second]! += values[index]! * share;
      covered[second]! += share;
    }
  }
  if (kind === 'bw') return { missing, bytes: sums.map((sum) => sum * KIB) };
  return kind === 'iops' ? { missing, ios: sums } : { missing, latencyNs: meansOf(sums, covered) };
}

export function parseFioLog(text: string, fileName: string, kind: FioLogKind): FioLog {
  const samples = readSamples(text, fileName);
  const originMs = rebaseTimes(
    [...samples.values()].map(({ timesMs, sizes }) => ({ timesMs, sumsUp: !sizes.every(Boolean) })),
    fileName,
  );
  const lastMs = Math.max(
    ...[...samples.values()].map(({ timesMs }) => timesMs.reduce((a, b) => Math.max(a, b))),
  );
  const length = Math.floor(lastMs / 1000 + 0.05);
  const log: FioLog = { directions: {}, missingSamples: 0, originMs };
  for (const [direction, own] of samples) {
    const gapMs = usualGapMs(own.timesMs);
    // Averaged rows have no block size, but for fio 2's bandwidth and IOPS, which came every 500 ms.
    if (
      own.sizes.every(Boolean) &&
      (kind.endsWith('lat') || gapMs < 400 || (kind === 'iops' && own.values.every((value) => value === 1)))
    ) {
      log.directions[direction] = countedSeconds(own, kind, length);
      continue;
    }
    if (gapMs === 0)
      throw new InputError(
        `${fileName} has rows with neither a time between them nor a block size. Use fio's log unedited.`,
      );
    const { missing, ...seconds } = averagedSeconds(own, kind, length, gapMs);
    log.directions[direction] = seconds;
    log.missingSamples += missing;
  }
  return log;
}
