import type { Command } from './drive.js';

const [DONE_NS, START_NS, BYTES, OWNER, FIELDS] = [0, 1, 2, 3, 4];

/**
 * The I/Os in flight, by the time that they complete. They arrive nearly in that order, so a sorted ring with
 * insertion from the back is faster than a heap.
 */
export class Completions {
  /** When the first one completes, or Infinity. */
  nextNs = Infinity;
  /** Set by `take`. */
  latencyNs = NaN;
  lengthBytes = NaN;
  lane = 0;
  operation = 0;

  private readonly entries: Float64Array;
  private readonly mask: number;
  private head = 0;
  private tail = 0;

  constructor(mostInFlight: number) {
    this.entries = new Float64Array(FIELDS * 2 ** Math.ceil(Math.log2(mostInFlight + 2)));
    this.mask = this.entries.length - 1;
  }

  /** Its latency counts from `issuedNs`. */
  add(command: Command, lane: number): void {
    const { entries, mask, head } = this;
    const doneNs = command.doneNs;
    let at = this.tail;
    while (at !== head) {
      const before = (at - FIELDS) & mask;
      if (entries[before + DONE_NS]! <= doneNs) break;
      for (let field = 0; field < FIELDS; field++) entries[at + field] = entries[before + field]!;
      at = before;
    }
    entries[at + DONE_NS] = doneNs;
    entries[at + START_NS] = command.issuedNs;
    entries[at + BYTES] = command.lengthBytes;
    entries[at + OWNER] = (lane << 2) | command.operation;
    this.tail = (this.tail + FIELDS) & mask;
    if (at === head) this.nextNs = doneNs;
  }

  take(): void {
    const { entries, head } = this;
    const owner = entries[head + OWNER]! | 0;
    this.latencyNs = entries[head + DONE_NS]! - entries[head + START_NS]!;
    this.lengthBytes = entries[head + BYTES]!;
    this.lane = owner >> 2;
    this.operation = owner & 3;
    this.head = (head + FIELDS) & this.mask;
    this.nextNs = this.head === this.tail ? Infinity : entries[this.head + DONE_NS]!;
  }
}
