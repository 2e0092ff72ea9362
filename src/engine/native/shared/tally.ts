// What one lane counts. Only its worker writes here; the main thread reads.
import { BUCKET_COUNT } from '../../../model/results/histogram-buckets.js';
import { sharedIntegers, sharedNumbers } from './arrays.js';

const OPERATIONS = 4;

/** Totals hold these for each operation, one after another: the three directions, then flushes. */
export const TOTAL = { ios: 0, bytes: 1, latencySumNs: 2, fields: 3 } as const;
export const TOTALS_LENGTH = OPERATIONS * TOTAL.fields;

/** `minNs` and `maxNs` are each followed by those of the other operations. */
export const MEASURED = {
  minNs: 0,
  maxNs: 4,
  verifiedBytes: 8,
  lagCount: 9,
  lagSumNs: 10,
  lagMaxNs: 11,
  recordStalls: 12,
  fields: 13,
} as const;

/** For each of the lane's requests. `issuedNs` is 0 unless it is in flight. */
export const FLIGHT = { issuedNs: 0, offsetBytes: 1, operation: 2, fields: 3 } as const;

/** How far the main thread may fall behind before seconds of the series are lost. */
export const SECONDS_KEPT = 3600;

export interface Tally {
  /** Since the load began. */
  totals: Float64Array;
  /** Copies of `totals` at the measurement's two edges, and at the end of each of its seconds, in a ring. */
  atOpen: Float64Array;
  atClose: Float64Array;
  atSeconds: Float64Array;
  /** These two cover the measurement alone. */
  measured: Float64Array;
  histograms: Float64Array;
  flights: Float64Array;
  /** One flag, set after `doneNs`, when the lane has reached its limit, its time or the end of its feed. */
  done: Int32Array;
  doneNs: Float64Array;
}

export function createTally(depth: number): Tally {
  return {
    totals: sharedNumbers(TOTALS_LENGTH),
    atOpen: sharedNumbers(TOTALS_LENGTH),
    atClose: sharedNumbers(TOTALS_LENGTH),
    atSeconds: sharedNumbers(TOTALS_LENGTH * SECONDS_KEPT),
    measured: sharedNumbers(MEASURED.fields),
    histograms: sharedNumbers(OPERATIONS * BUCKET_COUNT),
    flights: sharedNumbers(depth * FLIGHT.fields),
    done: sharedIntegers(1),
    doneNs: sharedNumbers(1),
  };
}
