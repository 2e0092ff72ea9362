import { sharedIntegers, sharedNumbers } from './arrays.js';

const STATE = { pushed: 0, popped: 1, ended: 2 } as const;
const FIELDS = 4;

export interface RecordRingMemory {
  state: Int32Array;
  /** For each place, one more than the number of the record that is complete there. */
  stamps: Int32Array;
  records: Float64Array;
}

/** `capacity` is a power of two. */
export function createRecordRing(capacity: number): RecordRingMemory {
  return {
    state: sharedIntegers(3),
    stamps: sharedIntegers(capacity),
    records: sharedNumbers(capacity * FIELDS),
  };
}

/** A queue of I/O records between threads, any number on each side. A record goes in and out through the fields. */
export class RecordRing {
  timeNs = NaN;
  operation = 0;
  offsetBytes = NaN;
  lengthBytes = 0;
  private readonly state: Int32Array;
  private readonly stamps: Int32Array;
  private readonly records: Float64Array;

  constructor({ state, stamps, records }: RecordRingMemory) {
    this.state = state;
    this.stamps = stamps;
    this.records = records;
  }

  /** How many more records fit. Those who push must look first. */
  room(): number {
    const popped = Atomics.load(this.state, STATE.popped);
    return this.stamps.length - ((Atomics.load(this.state, STATE.pushed) - popped) | 0);
  }

  push(): void {
    const number = Atomics.add(this.state, STATE.pushed, 1);
    const place = number & (this.stamps.length - 1);
    this.records[place * FIELDS] = this.timeNs;
    this.records[place * FIELDS + 1] = this.operation;
    this.records[place * FIELDS + 2] = this.offsetBytes;
    this.records[place * FIELDS + 3] = this.lengthBytes;
    Atomics.store(this.stamps, place, (number + 1) | 0);
  }

  /** False when there is none at the moment. */
  pop(): boolean {
    for (;;) {
      const number = Atomics.load(this.state, STATE.popped);
      const place = number & (this.stamps.length - 1);
      const next = (number + 1) | 0;
      if (Atomics.load(this.stamps, place) !== next) return false;
      this.timeNs = this.records[place * FIELDS]!;
      this.operation = this.records[place * FIELDS + 1]! | 0;
      this.offsetBytes = this.records[place * FIELDS + 2]!;
      this.lengthBytes = this.records[place * FIELDS + 3]! | 0;
      if (Atomics.compareExchange(this.state, STATE.popped, number, next) === number) return true;
    }
  }

  /** Nothing more will be pushed. */
  end(): void {
    Atomics.store(this.state, STATE.ended, 1);
  }

  exhausted(): boolean {
    return Atomics.load(this.state, STATE.ended) === 1 && this.room() === this.stamps.length;
  }
}
