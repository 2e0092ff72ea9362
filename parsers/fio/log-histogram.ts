// fio's histogram log (write_hist_log): `time (ms), direction, block size`, then the I/Os in each bin since the row before.
import { InputError } from '../../src/model/errors.js';
import { BUCKET_COUNT, bucketOf, packHistogram } from '../../src/model/results/histogram.js';
import { type Direction, DIRECTIONS } from '../../src/model/workload/workload.js';
import { binMidpoint } from './json-job.js';
import { type FioLog, type LoggedSeconds, rebaseTimes, wholeNumberIn } from './log.js';

const GROUP_BITS = 6;
/** stat.h: 19 groups of microseconds, and from 2.99 on 29 of nanoseconds. log_hist_coarseness halves the bins. */
const LAYOUTS = [
  { groups: 19, unitNs: 1000 },
  { groups: 29, unitNs: 1 },
];

interface Rows {
  timesMs: number[];
  sumsUp: true;
  counts: number[];
  sizes: Set<number>;
  dense: Float64Array;
}

export function isFioHistogramLog(text: string): boolean {
  return /^\s*\d+([,;\t] *\d+){21}/.test(text);
}

/** Our bucket for each of the log's bins. */
function bucketsOf(binCount: number, fileName: string): number[] {
  for (const { groups, unitNs } of LAYOUTS) {
    const stride = (groups * 2 ** GROUP_BITS) / binCount;
    if (!Number.isInteger(stride) || !Number.isInteger(Math.log2(stride))) continue;
    const middle = (first: number): number =>
      (binMidpoint(first, GROUP_BITS) + binMidpoint(first + stride - 1, GROUP_BITS)) / 2;
    return Array.from({ length: binCount }, (_, bin) => bucketOf(middle(bin * stride) * unitNs));
  }
  throw new InputError(
    `${fileName} has ${binCount} bins in a row, which no fio writes. Use fio's log unedited.`,
  );
}

function readRows(text: string, fileName: string): Map<Direction, Rows> {
  const all = new Map<Direction, Rows>();
  const lines = text.split('\n');
  const separator = /[,;\t]/.exec(text)?.[0] ?? ',';
  let buckets: number[] | undefined;
  for (const [index, line] of lines.entries()) {
    if (/^[\s,;]*$/.test(line)) continue;
    const cells = line.trim().split(separator);
    while (cells.at(-1) === '') cells.pop();
    const [timeMs, code = -1, size, ...bins] = cells.map((cell) => (cell === ' 0' ? 0 : wholeNumberIn(cell)));
    buckets ??= bucketsOf(bins.length, fileName);
    const direction = DIRECTIONS[code];
    if (
      timeMs === undefined ||
      !direction ||
      size === undefined ||
      bins.length !== buckets.length ||
      bins.includes(undefined)
    ) {
      // A killed fio leaves half a row at the end.
      if (index === lines.length - 1) continue;
      throw new InputError(
        `${fileName}:${index + 1} is not a row of time, direction, size and ${buckets.length} counts. Use fio's log unedited.`,
      );
    }
    if (!all.has(direction))
      all.set(direction, {
        timesMs: [],
        sumsUp: true,
        counts: [],
        sizes: new Set(),
        dense: new Float64Array(BUCKET_COUNT),
      });
    const rows = all.get(direction)!;
    let count = 0;
    for (const [bin, bucket] of buckets.entries()) {
      rows.dense[bucket]! += bins[bin]!;
      count += bins[bin]!;
    }
    rows.timesMs.push(timeMs);
    rows.counts.push(count);
    rows.sizes.add(size);
  }
  if (all.size === 0) throw new InputError(`${fileName} holds no samples. Check that fio ran.`);
  return all;
}

/** Each row's I/Os are spread over the time since the row before. Where the time starts again, another job follows. */
function secondsOf({ timesMs, counts, sizes, dense }: Rows, length: number): LoggedSeconds {
  const ios = new Array<number>(length).fill(0);
  for (const [index, endMs] of timesMs.entries()) {
    const previousMs = timesMs[index - 1] ?? 0;
    const [start, end] = [previousMs < endMs ? previousMs / 1000 : 0, endMs / 1000];
    for (let second = Math.floor(start); second < Math.min(end, length); second++)
      ios[second]! +=
        (counts[index]! * (Math.min(end, second + 1) - Math.max(start, second))) / (end - start);
  }
  // A row has only the size of its last I/O.
  const [size = 0] = sizes;
  return {
    ios,
    ...(sizes.size === 1 && size > 0 && { bytes: ios.map((count) => count * size) }),
    histogram: packHistogram(dense),
  };
}

export function parseFioHistogramLog(text: string, fileName: string): FioLog {
  const all = readRows(text, fileName);
  const originMs = rebaseTimes([...all.values()], fileName);
  // Each direction has its own rows, and what came after its last one is not logged.
  const lastMs = Math.min(
    ...[...all.values()].map(({ timesMs }) => timesMs.reduce((a, b) => Math.max(a, b))),
  );
  const directions = [...all].map(
    ([direction, rows]) => [direction, secondsOf(rows, Math.floor(lastMs / 1000))] as const,
  );
  return { directions: Object.fromEntries(directions), missingSamples: 0, originMs };
}
