import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COLLECTORS } from '../../src/sim/collectors.js';
import { Flash } from '../../src/sim/flash.js';
import { offBy, RANDOM_WRITES, runFor, SEQUENTIAL_WRITES, simulate } from './support.js';

async function settledWaf(options, workloads, capacities = 2) {
  const { device, start } = await simulate(`capacity=256M,speed=0.1,${options}`, workloads, { fill: true });
  const active = await start();
  await runFor(capacities, active, device);
  return (await runFor(capacities, active, device)).waf;
}

// Desnoyers (SYSTOR 2012), with 256 pages a block.
test.each([
  [0.07, 7.595],
  [0.1, 5.562],
  [0.2, 3.153],
  [0.28, 2.461],
  [0.5, 1.707],
])('random writes at op=%d amplify as greedy collection does in theory', async (op, theory) => {
  expect(offBy(await settledWaf(`op=${op}`, [RANDOM_WRITES]), theory)).toBeLessThan(0.02);
});

test('one sequential stream is not amplified', async () => {
  expect(await settledWaf('op=0.07', [SEQUENTIAL_WRITES])).toBe(1);
});

test('a write below a page costs a whole page, unless it follows on', async () => {
  const { device, start } = await simulate('speed=0.1', [{ ...RANDOM_WRITES, blockSizeBytes: 512 }]);
  expect((await runFor(0.01, await start(), device)).waf).toBeCloseTo(8);
  expect(await settledWaf('op=0.07', [{ ...SEQUENTIAL_WRITES, blockSizeBytes: 2048 }], 0.2)).toBeCloseTo(1);
});

test('trimmed pages are not moved', async () => {
  // With as many trims as writes, half of the pages hold data: 114% spare, where theory gives 1.2.
  const waf = await settledWaf('op=0.07', [{ ...RANDOM_WRITES, writePercentage: 50, trimPercentage: 50 }]);
  expect(offBy(waf, 1.2)).toBeLessThan(0.03);
});

test('streams at unequal rates are amplified unless they are placed', async () => {
  const streams = [1, 2, 4, 8].map((rate) => ({ ...SEQUENTIAL_WRITES, queueDepth: rate }));
  expect(await settledWaf('op=0.07', streams, 8)).toBeGreaterThan(1.5);
  const placed = streams.map((stream, index) => ({ ...stream, placement: index + 1 }));
  expect(await settledWaf('op=0.07', placed, 8)).toBeLessThan(1.05);
});

test.each(Object.keys(COLLECTORS))(
  '%s: the maps agree and no block mixes tags, on the tightest drive',
  (name) => {
    const pages = 1024;
    const extent = fc.record({
      first: fc.nat(pages - 1),
      length: fc.integer({ min: 1, max: 300 }),
      tag: fc.nat(4),
    });
    const property = fc.property(fc.array(extent, { minLength: 100, maxLength: 200 }), (extents) => {
      const flash = new Flash(pages * 4096, 0.01, 3, name);
      const tagOfPage = new Map();
      for (const { first, length, tag } of extents) {
        const end = Math.min(pages, first + length);
        if (tag === 4) flash.trim(first, end);
        else flash.write(first, end, tag);
        for (let page = first; page < end; page++) tagOfPage.set(page, tag);
      }
      const expected = [...tagOfPage].filter(([, tag]) => tag !== 4).sort(([a], [b]) => a - b);
      const stored = [...flash.logicalOf].flatMap((page, at) =>
        page >= 0 ? [[flash.physicalOf[page] === at ? page : NaN, flash.tagOf[at >> 8]]] : [],
      );
      expect(stored.sort(([a], [b]) => a - b)).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  },
);
