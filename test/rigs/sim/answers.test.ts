// Each industry recipe's answer, held to what the simulated drive was given or to theory.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../src/index.js';
import { expectWithin } from '../../support/closeness.js';
import { report } from '../../support/cohorts.js';
import { scratchDirectory } from '../../support/scratch.js';

/** Gives the values of one metric in the order of the tests, and with `difference` their differences. */
async function answersOf(recipe, drive) {
  const results = scratchDirectory();
  await run({ recipe, target: `sim:${drive}`, results, testId: 'run', seed: 1 });
  const { tables, outcomes } = await report([join(results, 'run')]);
  const values = (metric, column = 'Value') =>
    tables.Answers.filter((row) => row.Metric === metric).map((row) => row[column]);
  return Object.assign(values, { outcome: outcomes[0].outcome, reasons: outcomes[0].reasons });
}
const rises = (values) => values.every((value, index) => index === 0 || value >= 0.99 * values[index - 1]);
const WAF = 'Drive Write Amplification';

test('jesd219: the endurance follows from the WAF and the rated cycles', async () => {
  const values = await answersOf('jesd219', 'mixed-use');
  const terabytes = (7000 * 1.28 * 2 ** 30) / values(WAF)[0] / 1e12;
  // Writes below 4K take a whole page, so it is above the 2.46 of uniform 4K writes.
  expect(values(WAF)[0]).toSatisfy((value) => value > 2.46 && value < 3.3);
  expectWithin(values('Endurance (TBW)')[0], terabytes, 0.01);
  expectWithin(values('DWPD 5yr')[0], (terabytes * 1e12) / 2 ** 30 / 1825, 0.01);
});

test('snia-idle-recovery: only a drive that collects while idle gains, up to its fresh speed', async () => {
  const [rested, plain] = [
    await answersOf('snia-idle-recovery', 'mixed-use,idle=20M'),
    await answersOf('snia-idle-recovery', 'mixed-use'),
  ];
  expect(rises(rested('Busy IOPS'))).toBe(true);
  expectWithin(rested('Busy IOPS').at(-1), 1200, 0.03);
  for (const iops of plain('Busy IOPS')) expectWithin(iops, 411, 0.05);
});

test('snia-cross-stimulus: sequential writes come back to their speed, after rewriting the drive', async () => {
  const values = await answersOf('snia-cross-stimulus', 'mixed-use');
  const [fresh, random, again] = values('Last Plateau (MB/sec)');
  for (const rate of [fresh, again]) expectWithin(rate, 6, 0.02);
  expectWithin(random, 1.81, 0.05);
  const passSeconds = 2 ** 30 / 6e6;
  expect(values('Recovery Time (s)')[0]).toBe(0);
  expect(values('Recovery Time (s)')[2]).toSatisfy(
    (seconds) => seconds > passSeconds && seconds < 8 * passSeconds,
  );
});

test.each(['snia-demand-intensity', 'snia-composite'])(
  '%s: the points rise, and the last is under 5 ms',
  async (recipe) => {
    const values = await answersOf(recipe, 'capacity=256M,op=0.28,iops=8000,latency=400us');
    const [least, middle, most] = values('IOPS Total');
    expect(values('Measured QD')[0]).toBeCloseTo(1, 1);
    expectWithin(middle, (least + most) / 2, 0.25);
    expect(most).toBeGreaterThan(2 * least);
    expect(values('Avg Latency Total')[2]).toBeLessThan(5.2);
  },
);

test('datacenter: the rates scale with capacity, a quick drive passes and a slow one fails', async () => {
  const quick = await answersOf('datacenter', 'op=0.28,read=7GB/s,write=4GB/s,iops=900000,latency=80us');
  for (const [index, rate] of [68, 210, 164].entries())
    expectWithin(quick('MB/sec Read')[index], (rate * 2 ** 50) / 1e18, 0.02);
  expect([quick.outcome, quick.reasons]).toEqual(['pass', []]);
  expect((await answersOf('datacenter', 'qlc')).outcome).toBe('fail');
});

test('trim-rate: a small trim costs a command, larger ones go faster, and reads wait for them', async () => {
  const values = await answersOf('trim-rate', 'mixed-use');
  expectWithin(values('IOPS Trim')[0], 1 / (0.006 + 1 / 600), 0.05);
  expect(rises(values('MB/sec Trim'))).toBe(true);
  const [alone, beside] = values('3-nines Percentile Read');
  expect(beside).toBeGreaterThan(alone);
});

test("skew: greedy collection gives SSD-iq's figures for a drive that is 87.5% full", async () => {
  const values = await answersOf('skew', 'mixed-use,op=0.142857');
  for (const [index, published] of [4.17, 4.52, 5.11].entries())
    expectWithin(values(WAF)[index], published, 0.1);
  expect(rises(values(WAF).slice(4).reverse())).toBe(true);
});

test.each(['mixed-use', 'write-intensive', 'qlc'])(
  'skew: the implied WAF of %s is near the counted',
  async (preset) => {
    const values = await answersOf('skew', `${preset},capacity=256M`);
    for (const [index, counted] of values(WAF).entries())
      expectWithin(values('Implied WAF (estimate)')[index], counted, 0.15);
  },
);

test('latency-under-load: each offered rate is delivered, and reads are slower beside more', async () => {
  const values = await answersOf('latency-under-load', 'mixed-use');
  for (const [index, rate] of [300, 200, 100, 70, 50, 30].entries())
    expectWithin(values('IOPS Write')[index], rate, 0.05);
  expect(rises(values('Avg Latency Read').reverse())).toBe(true);
  expectWithin(values('Avg Latency Read').at(-1), 6 + 1000 / 600, 0.02);
});

test.each([
  ['client,cache=100M', 100, 3],
  ['qlc,cache=600M', 600, 2],
  ['cache=256M', 256, 200],
  ['cache=64M', 64, 200],
])('write-cache finds that of %s', async (drive, mebibytes, slow) => {
  const values = await answersOf('write-cache', drive);
  expectWithin(values('Write Cache (GB)')[0], (mebibytes * 2 ** 20) / 1e9, 0.1);
  expectWithin(values('First Plateau (MB/sec)')[0], 4 * slow, 0.1);
  expectWithin(values('Second Plateau (MB/sec)')[0], slow, 0.05);
  const foldSeconds = (0.9 * mebibytes * 2 ** 20) / 1e6 / slow;
  expect(values('Seconds of idle time that restore the cache')).toEqual([
    [10, 30, 100, 300, 1000].find((idle) => idle > foldSeconds),
  ]);
});

test.each(['client', 'op=0.07'])('write-cache finds none in %s', async (drive) => {
  expect(new Set((await answersOf('write-cache', drive))('Write Cache (GB)'))).toEqual(new Set([null]));
});

test('streams: logs at four rates need four tags, and mixing fast with slow costs', async () => {
  const values = await answersOf('streams', 'placement');
  expect(values('Tags that this load needs')).toEqual([4]);
  expect(Math.min(...values(WAF, 'Difference').filter(Boolean))).toBeGreaterThan(20);
});

test('preparation-check: fast is within 3% of strict', async () => {
  const values = await answersOf('preparation-check', 'read-intensive');
  const differences = [...values('MB/sec Total', 'Difference'), ...values(WAF, 'Difference')].filter(
    (each) => each !== null,
  );
  expect(differences).toHaveLength(9);
  expect(Math.max(...differences.map(Math.abs))).toBeLessThan(3);
});
