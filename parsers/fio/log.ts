// fio's bandwidth, IOPS and latency logs: `time (ms), value, direction, block size[, offset][, priority]`.
import { InputError } from '../../src/model/errors.js';
import { KIB } from '../../src/model/units.js';
import { type Direction, DIRECTIONS, type PerDirection } from '../../src/model/workload/workload.js';

export type FioLogKind = 'bw' | 'iops' | 'lat' | 'clat' | 'slat';

/** By second of the run. A last, partial second is left out. */
export interface LoggedSeconds {
  ios?: number[];
  bytes?: number[];
  /** The mean; 0 where nothing completed. */
  latencyNs?: number[];
}

export interface FioLog {
  directions: Partial<PerDirection<LoggedSeconds>>;
  /** Intervals with no row. fio writes none when no I/O completed, so they count as idle. */
  missingSamples: number;
}

interface Samples {
  timesMs: number[];
  values: number[];
  sizes: number[];
}

const MAX_COLUMNS = 8;
const MAX_DAYS = 30;
/** With log_unix_epoch, times are above this, and with none, far below. */
const EPOCH_MS = 1e12;

export function isFioLog(text: string): boolean {
  return /^\s*\d+([,;\t] *\d+){3}/.test(text);
}

/** Only its name tells what a log holds: `disk_bw.2.log` is the bandwidth of job 2 of the logs named `disk`. */
export function parseFioLogName(
  fileName: string,
): { stem: string; kind: FioLogKind; job: string } | undefined {
  const [, stem, kind, job = '1', host = ''] =
    /^(.*)_(bw|iops|[cs]?lat)(?:\.(\d+))?\.log(\..+)?$/is.exec(fileName) ?? [];
  return stem === undefined ? undefined : { stem, kind: kind!.toLowerCase() as FioLogKind, job: job + host };
}

/** fio writes only whole numbers, so a point or a comma in one is a spreadsheet's, and could mean either. */
function wholeNumberIn(cell: string): number | undefined {
  const digits = /^\s*("?)(\d{1,20})\1\s*$/.exec(cell)?.[2];
  return digits === undefined ? undefined : Number(digits);
}

function readSamples(text: string, fileName: string): Map<Direction, Samples> {
  const samples = new Map<Direction, Samples>();
  const lines = text.split('\n');
  // A spreadsheet saves the log with semicolons or tabs.
  const separator = /[,;\t]/.exec(text)?.[0] ?? ',';
  let originMs: number | undefined;
  for (const [index, line] of lines.entries()) {
    const cells = line.split(separator);
    if (cells.length > MAX_COLUMNS)
      throw new InputError(
        `${fileName} is a histogram log. Name fio's bw, iops or lat log, or its JSON+ report.`,
      );
    const [timeMs, value, code = -1, size] = cells.slice(0, 4).map(wholeNumberIn);
    const direction = DIRECTIONS[code];
    if (timeMs === undefined || value === undefined || direction === undefined || size === undefined) {
      // A killed fio leaves half a row at the end.
      if (/^[\s,;]*$/.test(line) || index === lines.length - 1) continue;
      throw new InputError(
        `${fileName}:${index + 1}: "${line.slice(0, 60)}" is not a row of time, value, direction and size. Use fio's log unedited.`,
      );
    }
    originMs ??= timeMs < EPOCH_MS ? 0 : timeMs - (size > 0 ? 0 : 1000);
    if (timeMs - originMs > MAX_DAYS * 86_400_000)
      throw new InputError(`${fileName}:${index + 1}: the time is beyond ${MAX_DAYS} days. Check that line.`);
    if (!samples.has(direction)) samples.set(direction, { timesMs: [], values: [], sizes: [] });
    const own = samples.get(direction)!;
    own.timesMs.push(Math.max(0, timeMs - originMs));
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
  const lastMs = Math.max(
    ...[...samples.values()].map(({ timesMs }) => timesMs.reduce((a, b) => Math.max(a, b))),
  );
  const length = Math.floor(lastMs / 1000 + 0.05);
  const log: FioLog = { directions: {}, missingSamples: 0 };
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
