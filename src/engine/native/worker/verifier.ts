import type { FaultCause } from '../../../model/errors.js';
import { READ, TRIM, WRITE } from '../../requests/request-source.js';
import type { Memory, Request } from '../backend.js';
import { GENERATION_MASK, HOLDS_STAMP, LedgerCursor, type Ledger } from '../shared/ledger.js';
import { checksum, isMarked, STAMP, STAMP_MAGIC } from './stamp.js';

const WRITE_LOCKED = -1;

export interface Mismatch {
  cause: FaultCause;
  offsetBytes: number;
  finding: string;
}

/** Stamps what one lane writes, and checks what it reads, against the stream's ledger. */
export class Verifier {
  /** Set by `check`. */
  checkedBytes = 0;
  /** The unit in hand: its offset on the target, its place in memory, and the generation that it should have. */
  private offsetBytes = NaN;
  private at = 0;
  private generation = 0;
  /** Set by `locate`. */
  private firstBlock = NaN;
  private blocks = 0;
  /** A very large trim takes every lock, once. */
  private lockCount = 0;
  private readonly cursor: LedgerCursor;

  constructor(
    private readonly ledger: Ledger,
    private readonly regionOffsetBytes: number,
    private readonly unitBytes: number,
    private readonly memories: readonly Memory[],
  ) {
    this.cursor = new LedgerCursor(ledger);
  }

  private locate(request: Request): void {
    this.firstBlock = (request.offsetBytes - this.regionOffsetBytes) / this.ledger.blockBytes;
    this.blocks = (request.lengthBytes / this.ledger.blockBytes) | 0;
    this.lockCount = Math.min(this.blocks, this.ledger.locks.length);
  }

  /**
   * A drive may complete overlapping I/Os in any order, so nothing could be said of a block that had two in flight,
   * unless both read. False when the request must wait.
   */
  lock(request: Request): boolean {
    this.locate(request);
    const { locks } = this.ledger;
    const first = this.firstBlock | 0;
    const reading = request.operation === READ;
    for (let block = 0; block < this.lockCount; block++) {
      const index = (first + block) & (locks.length - 1);
      const holders = Atomics.load(locks, index);
      const free = reading ? holders !== WRITE_LOCKED : holders === 0;
      if (
        !free ||
        Atomics.compareExchange(locks, index, holders, reading ? holders + 1 : WRITE_LOCKED) !== holders
      ) {
        this.unlockFirst(block, reading);
        return false;
      }
    }
    return true;
  }

  unlock(request: Request): void {
    this.locate(request);
    this.unlockFirst(this.lockCount, request.operation === READ);
  }

  private unlockFirst(blocks: number, reading: boolean): void {
    const { locks } = this.ledger;
    const first = this.firstBlock | 0;
    for (let block = 0; block < blocks; block++) {
      Atomics.add(locks, (first + block) & (locks.length - 1), reading ? -1 : -WRITE_LOCKED);
    }
  }

  /** Notes a locked write or trim in the ledger, and stamps the write's data. */
  enter(request: Request): void {
    this.locate(request);
    const { cursor } = this;
    const { blockBytes, loadId } = this.ledger;
    const { words } = this.memories[request.memory]!;
    for (let block = 0; block < this.blocks; block++) {
      cursor.block = this.firstBlock + block;
      const found = cursor.find(request.operation === WRITE);
      const { entries, index } = cursor;
      if (found && request.operation === TRIM) entries[index]! &= GENERATION_MASK;
      if (request.operation !== WRITE) continue;
      const generation = (entries[index]! + 1) & GENERATION_MASK;
      if (found) entries[index] = generation | HOLDS_STAMP;
      for (let bytes = block * blockBytes; bytes < (block + 1) * blockBytes; bytes += this.unitBytes) {
        const at = (request.memoryOffsetBytes + bytes) >> 2;
        words[at + STAMP.magic] = STAMP_MAGIC;
        words[at + STAMP.loadId] = loadId;
        words[at + STAMP.generation] = generation;
        words[at + STAMP.offsetLow] = request.offsetBytes + bytes;
        words[at + STAMP.offsetHigh] = (request.offsetBytes + bytes) / 2 ** 32;
        words[at + STAMP.checksum] = checksum(words, at, this.unitBytes >> 2);
      }
    }
  }

  /** Checks the blocks of a completed read that hold a stamp. When it gives false, ask `mismatch`. */
  check(request: Request): boolean {
    this.locate(request);
    const { cursor } = this;
    const { blockBytes } = this.ledger;
    const { words } = this.memories[request.memory]!;
    this.checkedBytes = 0;
    for (let block = 0; block < this.blocks; block++) {
      cursor.block = this.firstBlock + block;
      const entry = cursor.find(false) ? cursor.entries[cursor.index]! : 0;
      if ((entry & HOLDS_STAMP) === 0) continue;
      this.generation = entry & GENERATION_MASK;
      for (let bytes = block * blockBytes; bytes < (block + 1) * blockBytes; bytes += this.unitBytes) {
        this.at = (request.memoryOffsetBytes + bytes) >> 2;
        this.offsetBytes = request.offsetBytes + bytes;
        if (!this.isIntact(words) || !this.isInPlace(words) || !this.isCurrent(words)) return false;
        // A later read into this buffer that moved no data must not pass on what is left here.
        words[this.at + STAMP.magic] = 0;
      }
      this.checkedBytes += blockBytes;
    }
    return true;
  }

  private isIntact(words: Int32Array): boolean {
    const { at } = this;
    const sum = checksum(words, at, this.unitBytes >> 2);
    return words[at + STAMP.magic] === STAMP_MAGIC && words[at + STAMP.checksum] === sum;
  }

  private isInPlace(words: Int32Array): boolean {
    return (
      words[this.at + STAMP.offsetLow] === (this.offsetBytes | 0) &&
      words[this.at + STAMP.offsetHigh] === ((this.offsetBytes / 2 ** 32) | 0)
    );
  }

  private isCurrent(words: Int32Array): boolean {
    return (
      words[this.at + STAMP.loadId] === this.ledger.loadId &&
      words[this.at + STAMP.generation] === this.generation
    );
  }

  mismatch(request: Request): Mismatch {
    const { words } = this.memories[request.memory]!;
    const { at, offsetBytes } = this;
    const found = (cause: FaultCause, finding: string): Mismatch => ({ cause, offsetBytes, finding });
    const older = found('verify-stale', 'stale: it holds data from before this test');
    if (!this.isIntact(words)) {
      if (isMarked(words, at)) return older;
      const blank = words.subarray(at, at + (this.unitBytes >> 2)).every((word) => word === 0);
      return found(
        'verify-corrupt',
        `corrupt: ${blank ? 'it reads as zeros' : 'its checksum does not match'}`,
      );
    }
    if (!this.isInPlace(words)) {
      const home = words[at + STAMP.offsetHigh]! * 2 ** 32 + (words[at + STAMP.offsetLow]! >>> 0);
      return found('verify-misplaced', `misplaced: it holds the block written to offset ${home}`);
    }
    if (words[at + STAMP.loadId] !== this.ledger.loadId) return older;
    const held = words[at + STAMP.generation];
    return found(
      'verify-stale',
      `stale: it holds generation ${held}, and ${this.generation} was written last`,
    );
  }
}
