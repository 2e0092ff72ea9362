import { expect, test } from 'vitest';
import { isSniaSteady } from '../../../src/model/results/steady-rule.js';
import { offBy } from '../../sim/support.js';
import { commandLineRun } from '../../support/command-line-run.js';
import { writeRecipe } from '../../support/recipes.js';

const GIB = 2 ** 30;
const WRITES = `...w, queueDepth: 32, runTime: '10m'`;

// Desnoyers, "Analytic modeling of SSD write performance", SYSTOR 2012: greedy collection, 256 pages a block.
test.each([
  [0.07, 7.595],
  [0.1, 5.562],
  [0.2, 3.153],
  [0.28, 2.461],
  [0.5, 1.707],
])('random writes at op=%d are amplified %d times', async (op, expected) => {
  const recipe = writeRecipe(`await test({ description: 'w', ${WRITES}, runTime: '1m' });`);
  const { totals } = await commandLineRun(recipe, `sim:capacity=4G,op=${op},streams=8`);
  expect(offBy(totals.w['Drive Write Amplification'], expected)).toBeLessThan(0.05);
});

/** The long run is found without any rule, after a warm-up of several capacities. */
async function iopsErrors(target, longSeconds) {
  const { totals, tests } = await commandLineRun(
    writeRecipe(`
      await test({ description: 'default', ${WRITES} });
      await test({ description: 'snia', ${WRITES}, steadyState: { rule: 'snia' } });
      await test({ description: 'long', ${WRITES}, precondition: false, warmupTime: ${longSeconds}, runTime: ${longSeconds / 4} });`),
    target,
  );
  expect(tests[2].warmup.bytes).toBeGreaterThan(3 * GIB);
  expect([totals.default['Steady State'], totals.snia['Steady State']]).toEqual(['steady', 'steady']);
  const error = (name) => offBy(totals[name]['IOPS Total'], totals.long['IOPS Total']);
  return { byDefault: error('default'), bySnia: error('snia'), snia: tests[1].steadyState };
}

test.each([0.07, 0.28])('at op=%d the default rule gives the long-run IOPS', async (op) => {
  expect((await iopsErrors(`sim:op=${op},speed=0.1`, 2000)).byDefault).toBeLessThan(0.03);
});

test.each([0.07, 0.28])("at op=%d it does so too where SNIA's rule takes the flat start", async (op) => {
  const { byDefault, bySnia, snia } = await iopsErrors(`sim:op=${op},speed=0.001`, 200_000);
  expect(snia.seconds).toBe(300);
  expect(snia.bytesWritten).toBeLessThan(0.05 * GIB);
  expect(bySnia).toBeGreaterThan(0.2);
  expect(byDefault).toBeLessThan(0.03);
});

test('a stream that settles early runs on until the other has', async () => {
  const recipe = writeRecipe(`await test({ description: 'two', runTime: '1m', streams: [
    { name: 'early', writePercentage: 0, accessPattern: 'random', blockSize: '4K', queueDepth: 16, rateLimit: '20iops' },
    { name: 'late', writePercentage: 100, accessPattern: 'random', blockSize: '4K', queueDepth: 32 },
    { name: 'late too', writePercentage: 100, accessPattern: 'random', blockSize: '4K', queueDepth: 32, count: 6 },
  ] });`);
  const [{ steadyState }] = (await commandLineRun(recipe, 'sim:mixed-use')).tests;
  const [early, late] = steadyState.streams.map(({ rounds }) => rounds);
  expect([early, late].map((rounds) => isSniaSteady(rounds.slice(0, 5)))).toEqual([true, false]);
  expect(steadyState.verdict).toBe('steady');
  expect(isSniaSteady(late)).toBe(true);
  expect(early).toEqual(late.map(() => expect.closeTo(20, 0)));
});
