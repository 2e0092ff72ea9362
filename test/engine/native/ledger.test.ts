import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stampedBatches } from '../../../src/engine/native/read-back.js';
import { createLedger, HOLDS_STAMP, LedgerCursor } from '../../../src/engine/native/shared/ledger.js';
import { GIB, MIB } from '../../../src/model/units.js';

function stamp(ledger, blocks) {
  const cursor = new LedgerCursor(ledger);
  return blocks.filter((block) => {
    cursor.block = block;
    return cursor.find(true) && (cursor.entries[cursor.index] = HOLDS_STAMP);
  });
}

async function blocksReadBack(ledger) {
  const blocks = [];
  for await (const batch of stampedBatches(ledger, ledger.blockBytes))
    for (const { offsetBytes } of batch) blocks.push(offsetBytes / ledger.blockBytes);
  return blocks.sort((a, b) => a - b);
}

const distinct = (blocks) => [...new Set(blocks)].sort((a, b) => a - b);

test.each([512, 4096])(
  'at 256 TB, the final pass reads exactly the %d-byte blocks that were written',
  (bytes) =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.integer({ min: 0, max: 256e12 / bytes - 1 }), { size: 'large' }),
        async (blocks) => {
          const ledger = createLedger(256e12, bytes, 32 * MIB);
          stamp(ledger, [...blocks, ...blocks]);
          expect(await blocksReadBack(ledger)).toEqual(distinct(blocks));
        },
      ),
      { seed: 1, numRuns: 5 },
    ),
);

test('a ledger with an entry for every block goes on in a second table', async () => {
  const blocks = [0, 2 ** 30 - 1, 2 ** 30, 2 ** 30 + 9];
  const ledger = createLedger((2 ** 30 + 10) * 4096, 4096, 2 * GIB);
  stamp(ledger, blocks);
  expect(await blocksReadBack(ledger)).toEqual(blocks);
});

test('a full bucket passes blocks to the next table, and the last one says when it overflows', async () => {
  const ledger = createLedger(256e12, 4096, 10 * MIB);
  ledger.tables = ledger.tables.map(({ entries, keys }) => ({
    entries: entries.subarray(0, 16),
    keys: keys.subarray(0, 16),
  }));
  const blocks = Array.from({ length: 40 }, (_, index) => index * 7);
  expect(stamp(ledger, blocks.slice(0, 32))).toHaveLength(32);
  expect(ledger.overflowed[0]).toBe(0);
  expect(stamp(ledger, blocks)).toEqual(blocks.slice(0, 32));
  expect(ledger.overflowed[0]).toBe(1);
  expect(await blocksReadBack(ledger)).toEqual(blocks.slice(0, 32));
});
