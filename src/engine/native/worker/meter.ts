import { BUCKET_COUNT, bucketOf, bucketOfSmall } from '../../../model/results/histogram-buckets.js';
import type { Request } from '../backend.js';
import type { EngineClock } from '../platform.js';
import { FLIGHT, MEASURED, SECONDS_KEPT, TOTAL, TOTALS_LENGTH, type Tally } from '../shared/tally.js';

/** Times one lane's I/Os and counts them in its tally. */
export class Meter {
  measuring = false;
  private lastCompletionNs = NaN;
  private readonly totals: Float64Array;
  private readonly measured: Float64Array;
  private readonly histograms: Float64Array;
  private readonly flights: Float64Array;

  constructor(
    private readonly tally: Tally,
    private readonly clock: EngineClock,
  ) {
    this.totals = tally.totals;
    this.measured = tally.measured;
    this.histograms = tally.histograms;
    this.flights = tally.flights;
    this.lastCompletionNs = 0;
    // Touched now, or the first I/Os of a measurement would pay for the page faults.
    this.histograms.fill(0);
  }

  issued(request: Request, slot: number): void {
    const at = slot * FLIGHT.fields;
    this.flights[at + FLIGHT.offsetBytes] = request.offsetBytes;
    this.flights[at + FLIGHT.operation] = request.operation;
    this.flights[at + FLIGHT.issuedNs] = this.clock.nowNs;
  }

  completed(request: Request, slot: number): void {
    const { totals, measured, flights } = this;
    const { operation } = request;
    const nowNs = this.clock.nowNs;
    const latencyNs = nowNs - flights[slot * FLIGHT.fields + FLIGHT.issuedNs]! + request.waitedNs;
    flights[slot * FLIGHT.fields + FLIGHT.issuedNs] = 0;
    this.lastCompletionNs = nowNs;
    totals[operation * TOTAL.fields + TOTAL.ios]! += 1;
    totals[operation * TOTAL.fields + TOTAL.bytes]! += request.lengthBytes;
    totals[operation * TOTAL.fields + TOTAL.latencySumNs]! += latencyNs;
    if (!this.measuring) return;
    const bucket = latencyNs < 2 ** 31 ? bucketOfSmall(latencyNs | 0) : bucketOf(latencyNs);
    this.histograms[operation * BUCKET_COUNT + bucket]! += 1;
    if (latencyNs < measured[MEASURED.minNs + operation]!) measured[MEASURED.minNs + operation] = latencyNs;
    if (latencyNs > measured[MEASURED.maxNs + operation]!) measured[MEASURED.maxNs + operation] = latencyNs;
  }

  /** Adds to a field of MEASURED, if a measurement is open. */
  add(field: number, amount: number): void {
    if (this.measuring) this.measured[field]! += amount;
  }

  /** Notes how late a replayed I/O, due at `schedule.dueNs`, is issued. */
  lagged(schedule: { readonly dueNs: number }): void {
    if (!this.measuring) return;
    const lagNs = this.clock.nowNs - schedule.dueNs;
    this.measured[MEASURED.lagCount]! += 1;
    this.measured[MEASURED.lagSumNs]! += lagNs;
    this.measured[MEASURED.lagMaxNs] = Math.max(lagNs, this.measured[MEASURED.lagMaxNs]!);
  }

  open(): void {
    this.tally.atOpen.set(this.totals);
    this.histograms.fill(0);
    this.measured.fill(0).fill(Infinity, MEASURED.minNs, MEASURED.maxNs);
    this.measuring = true;
  }

  /** `second` counts from 0. */
  endSecond(second: number): void {
    this.tally.atSeconds.set(this.totals, (second % SECONDS_KEPT) * TOTALS_LENGTH);
  }

  close(): void {
    this.tally.atClose.set(this.totals);
    this.measuring = false;
  }

  /** The lane has ended: with its last I/O, but not before `earliestNs`. */
  finish(earliestNs: number): void {
    this.tally.doneNs[0] = Math.max(earliestNs, this.lastCompletionNs);
    Atomics.store(this.tally.done, 0, 1);
  }
}
