// Small files of the kinds that are easy to misread, each with its right values.
import { expect, test } from 'vitest';
import { packagePath } from '../../src/system/package.js';
import { drivescore } from '../support/cli.js';
import { report } from '../support/cohorts.js';

const path = (name) => packagePath('test/fixtures/cases', name);
const about = (values) =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, value > 50 ? -0.3 : 1)]),
  );
const reads = (iops) => ({ 'IOPS Read': iops });
const total = (iops) => ({ 'IOPS Total': iops });

test.each([
  ['group-reader-writer.json', [{ 'IOPS Read': 20_000, 'IOPS Write': 200 }]],
  ['wait-for.json', [total(1000), total(500)]],
  ['start-delay.json', [total(1000), total(1000)]],
  ['new-group.json', [total(1499.5)]],
  ['appended-runs.json', [total(100), total(500)]],
  ['sync-latency.json', [{ 'Avg Latency Flush': 9.99, '2-nines Percentile Flush': 25 }]],
  ['logs-stonewall', [{ 'IOPS Read': 1000, 'IOPS Write': 500 }]],
  ['logs-epoch', [total(999)]],
  ['diskspd-F.txt', [{ QD: 64 }]],
  ['diskspd-appended.txt', [total(10_000), total(4000)]],
  ['fio-plain.txt', [reads(1000)]],
  ['fio-terse.txt', [reads(999)]],
  ['cdm.txt', [reads(1000), reads(10_000), { 'IOPS Write': 500 }]],
])('%s', async (name, expected) => {
  const { rows, summary } = await report([path(`tools/${name}`)]);
  expect(rows.filter(({ Target }) => Target === 'Total')).toMatchObject(expected.map(about));
  expect(summary.includes('assumed to overlap')).toBe(name === 'logs-stonewall');
});

test('latency includes submission, so the slower drive is not ranked first', async () => {
  const { rows, scores } = await report(['slow', 'fast'].map((name) => path(`tools/slat/${name}.json`)));
  expect(rows.map((row) => row['Avg Latency Total'])).toEqual([expect.closeTo(0.5), expect.closeTo(0.1)]);
  expect(scores('Rank')).toEqual({ fast: 1, slow: 2 });
});

test.each(['alibaba.csv', 'msr.csv', 'issue-only.blkparse'])('the trace %s', async (name) => {
  const { stdout } = await drivescore(['trace', 'info', path(`traces/${name}`)]);
  expect(stdout).toMatch(/3 I\/Os in 0.02 s.*read +2 I\/Os, 68 KiB.*write 1 I\/O, 8 KiB/s);
});
