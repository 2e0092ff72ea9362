import type { Totals } from '../engine/engine.js';
import { BUCKET_COUNT, bucketOf, bucketOfSmall, packHistogram } from '../model/results/histogram.js';
import { SeriesRecorder } from '../model/results/series.js';
import type { DirectionResult } from '../model/results/stream-result.js';
import type { Completions } from './completions.js';

const [IOS, BYTES, SUM_NS, MIN_NS, MAX_NS, FIELDS] = [0, 1, 2, 3, 4, 5];

function since(now: Totals, then: Totals): Totals {
  return {
    ios: now.ios - then.ios,
    bytes: now.bytes - then.bytes,
    latencySumNs: now.latencySumNs - then.latencySumNs,
  };
}

/** Counts one stream's completed I/Os of one kind: always in total, and in detail while it is measured. */
export class Tally {
  private readonly fields = new Float64Array(FIELDS);
  private measurement:
    { histogram: Float64Array; series: SeriesRecorder; start: Totals; lastSecond: Totals } | undefined;

  /** Counts the I/O that was just taken. */
  count({ latencyNs: exactNs, lengthBytes }: Completions): void {
    const { fields, measurement } = this;
    const latencyNs = Math.floor(exactNs);
    fields[IOS]!++;
    fields[BYTES]! += lengthBytes;
    fields[SUM_NS]! += latencyNs;
    if (measurement === undefined) return;
    if (latencyNs < fields[MIN_NS]!) fields[MIN_NS] = latencyNs;
    if (latencyNs > fields[MAX_NS]!) fields[MAX_NS] = latencyNs;
    measurement.histogram[latencyNs < 2 ** 31 ? bucketOfSmall(latencyNs | 0) : bucketOf(latencyNs)]!++;
  }

  totals(): Totals {
    return { ios: this.fields[IOS]!, bytes: this.fields[BYTES]!, latencySumNs: this.fields[SUM_NS]! };
  }

  beginMeasurement(streamCount: number): void {
    const [histogram, start] = [new Float64Array(BUCKET_COUNT), this.totals()];
    this.measurement = { histogram, series: new SeriesRecorder(streamCount), start, lastSecond: start };
    this.fields.set([Infinity, 0], MIN_NS);
  }

  endSecond(): void {
    if (this.measurement === undefined) return;
    const now = this.totals();
    const { ios, bytes, latencySumNs } = since(now, this.measurement.lastSecond);
    this.measurement.series.addSecond(ios, bytes, latencySumNs);
    this.measurement.lastSecond = now;
  }

  /** Undefined when there were no such I/Os. */
  endMeasurement(): DirectionResult | undefined {
    const { measurement, fields } = this;
    this.measurement = undefined;
    if (measurement === undefined) return undefined;
    const { ios, bytes, latencySumNs: sumNs } = since(this.totals(), measurement.start);
    if (ios === 0) return undefined;
    const histogram = packHistogram(measurement.histogram);
    const latency = { minNs: fields[MIN_NS], maxNs: fields[MAX_NS], sumNs, histogram };
    return { ios, bytes, latency, series: measurement.series.finish() };
  }
}
