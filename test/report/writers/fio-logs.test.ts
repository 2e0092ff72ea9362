import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drive, measured, report } from '../../support/cohorts.js';
import { scratchDirectory } from '../../support/scratch.js';

async function exported(load) {
  const fioLogsDirectory = scratchDirectory();
  await report([drive('My SSD', [measured('A test', load)])], { fioLogsDirectory });
  return join(fioLogsDirectory, '1-My-SSD');
}

test('each stream gives logs of KiB/s, IOPS and nanoseconds, second by second', async () => {
  const directory = await exported([
    { name: 'reader', perSecond: [100, 0, 300], latencyMs: 2 },
    { name: 'writer', perSecond: [7, 7, 7], writePercentage: 100 },
  ]);
  const log = (name) => readFileSync(join(directory, `0001-A-test_${name}.log`), 'utf8');
  expect(readdirSync(directory)).toHaveLength(6);
  expect(log('bw.1')).toBe('1000, 400, 0, 0, 0\n2000, 0, 0, 0, 0\n3000, 1200, 0, 0, 0\n');
  expect(log('lat.1')).toBe('1000, 2000000, 0, 0, 0\n3000, 2000000, 0, 0, 0\n');
  expect(log('iops.2')).toBe('1000, 7, 1, 0, 0\n2000, 7, 1, 0, 0\n3000, 7, 1, 0, 0\n');
});

test.each([
  ['steady', () => 5000, 5000],
  ['not-steady', (second) => 9000 - 10 * second, 6005],
])('exported logs read back to the same figures, and are judged %s', async (verdict, iopsAt, iops) => {
  const directory = await exported({
    perSecond: Array.from({ length: 600 }, (_, second) => iopsAt(second)),
    latencyMs: 2,
  });
  expect((await report([directory])).rows).toMatchObject([
    {
      'IOPS Total': iops,
      'MB/sec Total': expect.closeTo(iops * 0.004096),
      'Avg Latency Total': 2,
      'Steady State': verdict,
    },
  ]);
  const { summary } = await report([join(directory, '0001-A-test_bw.1.log')]);
  expect(summary).toContain(`fio log  ${verdict}\n`);
});
