// What a stream with `verify` has written where, shared by its threads.
import { randomInt } from 'node:crypto';
import { scramble } from '../../requests/random.js';
import { sharedIntegers } from './arrays.js';

/** An entry is this flag and a generation that counts the block's writes, round and round. */
export const HOLDS_STAMP = 0x80;
export const GENERATION_MASK = 0x7f;

/** Keeps positions in a table within 32 bits. */
const MAX_TABLE_ENTRIES = 2 ** 30;
const FIRST_HASHED_ENTRIES = 2 ** 20;
/** Their keys fill one cache line. */
const BUCKET_ENTRIES = 16;
/** An entry and its key. */
export const HASHED_ENTRY_BYTES = 5;

/**
 * Without keys, the tables have an entry for every block of the range, in order. A range that is too large for that
 * gets ever larger hash tables, and a block goes into the first whose bucket has room: only what is written takes memory.
 */
export interface LedgerTable {
  entries: Uint8Array;
  /** For each entry, 0 while it is free; then 1 more than its block divided by the number of buckets. */
  keys: Int32Array | undefined;
}

export interface Ledger {
  /** Every I/O of the stream covers whole blocks of this size. */
  blockBytes: number;
  /** Tells this load's stamps from those of any earlier one. */
  loadId: number;
  tables: LedgerTable[];
  /** One flag: a block was written that no table had room for, and will not be checked. */
  overflowed: Int32Array;
  /** By block, modulo its length: how many reads of it are in flight, or -1 for a write or a trim. */
  locks: Int32Array;
}

export function createTable(entries: number, hashed: boolean): LedgerTable {
  return {
    entries: new Uint8Array(new SharedArrayBuffer(entries)),
    keys: hashed ? sharedIntegers(entries) : undefined,
  };
}

function tablesFor(blocks: number, budgetBytes: number): LedgerTable[] {
  const tables: LedgerTable[] = [];
  if (blocks <= budgetBytes) {
    for (let left = blocks; left > 0; left -= MAX_TABLE_ENTRIES)
      tables.push(createTable(Math.min(left, MAX_TABLE_ENTRIES), false));
    return tables;
  }
  let left = Math.max(FIRST_HASHED_ENTRIES, budgetBytes / HASHED_ENTRY_BYTES);
  for (let wanted = FIRST_HASHED_ENTRIES; left >= FIRST_HASHED_ENTRIES; wanted *= 4) {
    const entries = Math.min(wanted, MAX_TABLE_ENTRIES, 2 ** Math.floor(Math.log2(left)));
    tables.push(createTable(entries, true));
    left -= entries;
  }
  return tables;
}

export function createLedger(rangeBytes: number, blockBytes: number, budgetBytes: number): Ledger {
  const blocks = Math.floor(rangeBytes / blockBytes);
  return {
    blockBytes,
    loadId: randomInt(-(2 ** 31), 2 ** 31),
    tables: tablesFor(blocks, budgetBytes),
    overflowed: sharedIntegers(1),
    locks: sharedIntegers(2 ** Math.min(22, Math.ceil(Math.log2(blocks)))),
  };
}

/** The block of an entry that is in use. */
export function blockAt({ tables }: Ledger, table: number, index: number): number {
  const { keys } = tables[table]!;
  if (keys === undefined) return table * MAX_TABLE_ENTRIES + index;
  const buckets = keys.length / BUCKET_ENTRIES;
  const key = keys[index]!;
  return (key - 1) * buckets + ((((index / BUCKET_ENTRIES) | 0) - scramble(key)) & (buckets - 1));
}

/** Finds blocks' entries without allocating. The caller holds the block's lock. */
export class LedgerCursor {
  /** The input of `find`. */
  block = NaN;
  /** Its output: the entry is `entries[index]`. */
  entries: Uint8Array;
  index = 0;
  private readonly hashed: boolean;

  constructor(private readonly ledger: Ledger) {
    this.entries = ledger.tables[0]!.entries;
    this.hashed = ledger.tables[0]!.keys !== undefined;
  }

  /** False when the block has no entry and, even with `adding`, gets none. */
  find(adding: boolean): boolean {
    if (this.hashed) return this.search(adding);
    const table = (this.block / MAX_TABLE_ENTRIES) | 0;
    this.entries = this.ledger.tables[table]!.entries;
    this.index = (this.block - table * MAX_TABLE_ENTRIES) | 0;
    return true;
  }

  private search(adding: boolean): boolean {
    const { tables, overflowed } = this.ledger;
    for (let table = 0; table < tables.length; table++) {
      const keys = tables[table]!.keys!;
      const buckets = (keys.length / BUCKET_ENTRIES) | 0;
      const key = (this.block / buckets + 1) | 0;
      const first = (((this.block | 0) + scramble(key)) & (buckets - 1)) * BUCKET_ENTRIES;
      for (let index = first; index < first + BUCKET_ENTRIES; index++) {
        let held = keys[index]!;
        if (held === 0 && !adding) return false;
        // Another thread may take the entry first, for another block.
        if (held === 0) held = Atomics.compareExchange(keys, index, 0, key);
        if (held !== 0 && held !== key) continue;
        this.entries = tables[table]!.entries;
        this.index = index;
        return true;
      }
    }
    if (adding) overflowed[0] = 1;
    return false;
  }
}
