import { z } from 'zod';
import { numberList } from './number-list.js';

const values = numberList();

export const seriesSchema = z.object({
  intervalSeconds: z.number().positive().describe('1, unless the test was too long to keep every second.'),
  ios: values.describe('I/Os completed in each whole interval. A last, partial interval is left out.'),
  bytes: values,
  latencySumNs: values.optional(),
});
export type Series = z.infer<typeof seriesSchema>;

/** Points kept per test and direction, shared among the streams: three days of one stream, second by second. */
const POINTS_PER_TEST = 2 ** 18;

/** Collects one series in bounded memory: when it is full, neighbouring points merge and the interval doubles. */
export class SeriesRecorder {
  readonly #series = {
    intervalSeconds: 1,
    ios: [] as number[],
    bytes: [] as number[],
    latencySumNs: [] as number[],
  };
  readonly #capacity: number;
  #open = { seconds: 0, ios: 0, bytes: 0, latencySumNs: 0 };

  constructor(streamCount: number) {
    this.#capacity = 2 * Math.ceil(POINTS_PER_TEST / streamCount / 2);
  }

  addSecond(ios: number, bytes: number, latencySumNs: number): void {
    const [open, series] = [this.#open, this.#series];
    open.ios += ios;
    open.bytes += bytes;
    open.latencySumNs += latencySumNs;
    if (++open.seconds < series.intervalSeconds) return;
    series.ios.push(open.ios);
    series.bytes.push(open.bytes);
    series.latencySumNs.push(Math.round(open.latencySumNs));
    this.#open = { seconds: 0, ios: 0, bytes: 0, latencySumNs: 0 };
    if (series.ios.length < this.#capacity) return;
    for (const key of ['ios', 'bytes', 'latencySumNs'] as const) series[key] = sumRuns(series[key], 2);
    series.intervalSeconds *= 2;
  }

  finish(): Series {
    return this.#series;
  }
}

/** Sums each whole run of `length` neighbouring values. */
export function sumRuns(points: readonly number[], length: number): number[] {
  const sums = new Array<number>(Math.floor(points.length / length)).fill(0);
  for (let index = 0; index < sums.length * length; index++)
    sums[Math.floor(index / length)]! += points[index]!;
  return sums;
}
