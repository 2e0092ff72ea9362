import { expect, test } from 'vitest';
import { parseLimits } from '../../../src/model/results/limits.js';
import { parseLimitsFile } from '../../../src/report/settings/limits-file.js';
import { planOf } from '../../support/recipes.js';

test.each([
  ['99.9th Percentile', '3-nines Percentile Total'],
  ['99.99th', '4-nines Percentile Total'],
  ['99th percentile Write', '2-nines Percentile Write'],
  ['p99.9', '3-nines Percentile Total'],
  ['P999', '3-nines Percentile Total'],
  ['read p99,99 latency', '4-nines Percentile Read'],
  ['p50_write', '50th Percentile Write'],
  ['99.999%', '5-nines Percentile Total'],
  ['6 nines', '6-nines Percentile Total'],
  ['p99 flush', '2-nines Percentile Flush'],
])('%s is the column %s', (written, column) => {
  expect(parseLimits({ [written]: { max: 1 } })).toEqual({ [column]: { max: 1 } });
});

test.each([
  ['IOPS Total', '900K', 900_000],
  ['IOPS Total', '1.2M IOPS', 1_200_000],
  ['IOPS Read', '120,000 IOPS', 120_000],
  ['MB/sec Total', '6.8 GB/s', 6800],
  ['MB/sec Total', '6,8 GB/s', 6800],
  ['MB/sec Total', '2,700 MB/s', 2700],
  ['MB/sec Total', '1 GiB/s', 1073.741824],
  ['MiB/sec Total', '1 GiB/s', 1024],
  ['Avg Latency Total', '80 µs', 0.08],
  ['Max Latency Total', '.5s', 500],
  ['GB Write', '2 TB', 2000],
  ['Max Temperature (C)', '70 °C', 70],
])('%s of %s is %d', (column, min, value) => {
  expect(parseLimits({ [column]: { min } })).toEqual({ [column]: { min: value } });
});

test.each([
  [{ 'MB/sec Total': { min: '200Mb/s' } }, /ambiguous: it could be bits or bytes/],
  [{ 'MB/sec Total': { min: '10 Gbps' } }, /ambiguous/],
  [{ 'MB/sec Total': { min: '6,800 GB/s' } }, /could mean 6800 or 6.800/],
  [{ 'MB/sec Total': { min: '900K' } }, /not valid/],
  [{ 'IOPS Total': { min: '5 MB/s' } }, /not valid/],
  [{ 'Avg Latency Total': { max: '5m' } }, /not valid/],
  [{ 'p99.5': { max: 1 } }, /not a measured percentile\. Those are 50, 90/],
  [{ '99.99th Percentil Total': { max: 1 } }, /Did you mean "99.99th Percentile Total"/],
  [{ '91th Percentil Total': { max: 1 } }, /column\. docs/],
  [{ p99: { max: 1 }, '2-nines Percentile Total': { max: 9 } }, /two of max/],
])('%j is refused', (limits, message) => {
  expect(() => parseLimits(limits)).toThrow(message);
});

test('comments in JSON are passed over, and its lines are still counted', () => {
  const text = (bound) => `// gate\n{ /* two\nlines */ "a // b": { // why\n "p99": { "max": "${bound}" }, }, }`;
  expect(parseLimitsFile(text('1ms'), 'f')).toEqual([{ pattern: 'a // b', limits: { '2-nines Percentile Total': { max: 1 } } }]);
  expect(() => parseLimitsFile(text('soon'), 'f')).toThrow(/^f:4: /);
});

test("a stream's rate that may be bits is taken as bytes, and the plan says so", async () => {
  const { warnings } = await planOf(`await test({ ...r, description: 'a', streams: [{ rateLimit: '200Mb/s' }] });`);
  expect(warnings).toContainEqual(expect.stringMatching(/recipe\.ts:4: rateLimit "200Mb\/s" is ambiguous/));
});
