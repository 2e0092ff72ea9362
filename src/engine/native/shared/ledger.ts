// What a stream with `verify` has written where, shared by its threads.
import { randomInt } from 'node:crypto';
import { sharedIntegers } from './arrays.js';

/** The longest typed array that Node 20 makes. */
export const MAX_LEDGER_BLOCKS = 2 ** 32;

/** An entry is this flag and a generation that counts the block's writes, round and round. */
export const HOLDS_STAMP = 0x80;
export const GENERATION_MASK = 0x7f;

export interface Ledger {
  /** Every I/O of the stream covers whole blocks of this size. */
  blockBytes: number;
  /** Tells this load's stamps from those of any earlier one. */
  loadId: number;
  /** One byte for each block of the range. */
  entries: Uint8Array;
  /** By block, modulo its length: how many reads of it are in flight, or -1 for a write or a trim. */
  locks: Int32Array;
}

export function createLedger(rangeBytes: number, blockBytes: number): Ledger {
  const blocks = Math.floor(rangeBytes / blockBytes);
  return {
    blockBytes,
    loadId: randomInt(-(2 ** 31), 2 ** 31),
    entries: new Uint8Array(new SharedArrayBuffer(blocks)),
    locks: sharedIntegers(2 ** Math.min(22, Math.ceil(Math.log2(blocks)))),
  };
}
