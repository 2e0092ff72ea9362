import { BUCKET_COUNT, mergeHistograms, packHistogram } from '../../model/results/histogram.js';
import { SeriesRecorder } from '../../model/results/series.js';
import type { DirectionResult, StreamResult } from '../../model/results/stream-result.js';
import type { Warning } from '../../model/results/warnings.js';
import { DIRECTIONS, type PerDirection } from '../../model/workload/workload.js';
import type { Totals } from '../engine.js';
import { FLUSH } from './backend.js';
import type { LoadPlan } from './load-plan.js';
import { ANSWER, ANSWER_FIGURE } from './shared/orders.js';
import { MEASURED, SECONDS_KEPT, TOTAL, TOTALS_LENGTH, type Tally } from './shared/tally.js';

type PlannedStream = LoadPlan['streams'][number];

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

type TotalReader = (tally: Tally, index: number) => number;

function sumOperation({ lanes }: PlannedStream, operation: number, read: TotalReader): Totals {
  const field = (offset: number): number =>
    sum(lanes.map(({ tally }) => read(tally, operation * TOTAL.fields + offset)));
  return { ios: field(TOTAL.ios), bytes: field(TOTAL.bytes), latencySumNs: field(TOTAL.latencySumNs) };
}

/** Adds up, over a stream's lanes, the totals that `read` finds in each tally. */
export function sumTotals(stream: PlannedStream, read: TotalReader): PerDirection<Totals> {
  const [reads, writes, trims] = DIRECTIONS.map((_, direction) => sumOperation(stream, direction, read));
  return { read: reads!, write: writes!, trim: trims! };
}

/** When the stream completed its last I/O, or Infinity while it has more to do. */
export function doneNs({ lanes }: PlannedStream): number {
  return Math.max(
    ...lanes.map(({ tally }) => (Atomics.load(tally.done, 0) === 1 ? tally.doneNs[0]! : Infinity)),
  );
}

/** Gathers one stream's part of one measurement from its lanes' tallies. */
export class Collector {
  private recorders: SeriesRecorder[] | undefined;
  private seconds = 0;

  constructor(
    private readonly stream: PlannedStream,
    streamCount: number,
    private readonly measurement: number,
    private readonly openNs: number,
    private readonly beginNs = openNs,
  ) {
    this.recorders = DIRECTIONS.map(() => new SeriesRecorder(streamCount));
  }

  get closed(): boolean {
    if (this.stream.plan.workload.flushAtEnd && doneNs(this.stream) === Infinity) return false;
    return this.stream.workers.every(
      ({ answers }) => Atomics.load(answers.flags, ANSWER.closed) === this.measurement,
    );
  }

  /** Moves the seconds that every lane has finished into the series. */
  collectSeconds(): void {
    const noted = this.stream.workers.map(({ answers: { flags } }) =>
      Atomics.load(flags, ANSWER.opened) === this.measurement ? Atomics.load(flags, ANSWER.seconds) : 0,
    );
    const whole = Math.min(...noted, Math.floor((doneNs(this.stream) - this.openNs) / 1e9));
    if (this.seconds >= whole) return;
    // With a margin for the seconds that pass while these are read.
    if (Math.max(...noted) - this.seconds > SECONDS_KEPT - 60) this.recorders = undefined;
    const at = (tally: Tally, second: number, index: number): number =>
      second < 0 ? tally.atOpen[index]! : tally.atSeconds[(second % SECONDS_KEPT) * TOTALS_LENGTH + index]!;
    for (; this.recorders && this.seconds < whole; this.seconds++) {
      const second = this.seconds;
      const totals = sumTotals(
        this.stream,
        (tally, index) => at(tally, second, index) - at(tally, second - 1, index),
      );
      for (const [direction, name] of DIRECTIONS.entries()) {
        this.recorders[direction]!.addSecond(totals[name].ios, totals[name].bytes, totals[name].latencySumNs);
      }
    }
  }

  private measured(field: number): number[] {
    return this.stream.lanes.map(({ tally }) => tally.measured[field]!);
  }

  private direction(direction: number, { ios, bytes, latencySumNs }: Totals): DirectionResult {
    const histograms = this.stream.lanes.map(({ tally }) =>
      packHistogram(tally.histograms.subarray(direction * BUCKET_COUNT, (direction + 1) * BUCKET_COUNT)),
    );
    const latency = {
      minNs: Math.min(...this.measured(MEASURED.minNs + direction)),
      maxNs: Math.max(...this.measured(MEASURED.maxNs + direction)),
      sumNs: latencySumNs,
      histogram: mergeHistograms(histograms),
    };
    return { ios, bytes, latency, series: this.recorders?.[direction]?.finish() };
  }

  /** Call once it is `closed`. */
  finish(): { result: StreamResult; warnings: Warning[] } {
    this.collectSeconds();
    const { plan, workers } = this.stream;
    const figures = (field: number): number[] => workers.map(({ answers }) => answers.figures[field]!);
    const closeNs = Math.max(...figures(ANSWER_FIGURE.closeNs));
    const endedEarlier = doneNs(this.stream) <= this.openNs;
    const { delaySeconds = 0, flushAtEnd } = plan.workload;
    const endNs = endedEarlier ? closeNs : Math.min(flushAtEnd ? Infinity : closeNs, doneNs(this.stream));
    const startNs = Math.max(this.openNs, this.beginNs + Math.round(delaySeconds * 1e9));
    const neverStarted = delaySeconds > 0 && startNs >= endNs;
    const measured: TotalReader = (tally, index) => tally.atClose[index]! - tally.atOpen[index]!;
    const flushes = sumOperation(this.stream, FLUSH, measured);
    const result: StreamResult = {
      name: plan.name,
      workload: plan.workload,
      seconds: Math.max(1, endNs - (neverStarted ? this.openNs : startNs)) / 1e9,
      flushes: flushes.ios,
      threads: plan.threads,
      seed: plan.seed,
      rangeBytes: plan.region.lengthBytes,
      busiestThreadCpu: Math.max(...figures(ANSWER_FIGURE.cpuShare)),
    };
    const totals = sumTotals(this.stream, measured);
    for (const [direction, name] of DIRECTIONS.entries()) {
      if (totals[name].ios > 0) result[name] = this.direction(direction, totals[name]);
    }
    if (flushes.ios > 0) result.flushLatency = this.direction(FLUSH, flushes).latency;
    if (plan.ledger) result.verifiedBytes = sum(this.measured(MEASURED.verifiedBytes));
    const timedIos = sum(this.measured(MEASURED.lagCount));
    if (timedIos > 0) {
      result.lag = {
        meanSeconds: sum(this.measured(MEASURED.lagSumNs)) / timedIos / 1e9,
        maxSeconds: Math.max(...this.measured(MEASURED.lagMaxNs)) / 1e9,
      };
    }
    const notes = [
      endedEarlier && 'it had no I/O left when the measurement began',
      neverStarted && 'the measurement ended before its delay did',
      !plan.readsBack &&
        plan.ledger?.overflowed[0] === 1 &&
        'it wrote more blocks than verify could follow in memory, so only the first ones were checked',
      !this.recorders && 'its per-second series was lost, because the program was held up for an hour',
      sum(this.measured(MEASURED.recordStalls)) > 0 && 'recording its I/Os slowed it down',
      result.read &&
        result.trim &&
        'some reads may have met trimmed blocks, which a drive answers without reading flash',
    ].filter((note) => typeof note === 'string');
    return { result, warnings: notes.map((detail) => ({ kind: 'note', stream: plan.name, detail })) };
  }
}
