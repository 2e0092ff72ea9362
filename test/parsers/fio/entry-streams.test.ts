import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createReport } from '../../../src/index.js';
import { near } from '../../support/closeness.js';
import { writeFiles } from '../../support/recipe-files.js';
import { fioDirection, fioJob, fioJson, reportedRows, toolTests } from '../../support/tool-outputs.js';

const testOf = (options, sections) => toolTests(fioJson([fioJob('a', options, sections)]))[0];
const drive = (iops, times) =>
  fioJson([fioJob('t', { rw: 'randread' }, { read: fioDirection(iops, times) })]);

test('a drive that is slow to submit is slow, and its percentiles of completion are shown but not judged', async () => {
  const folder = dirname(
    writeFiles({
      'slow.json': drive(2000, { submissionNs: 499_500, completionNs: 500 }),
      'fast.json': drive(10_000, { submissionNs: 5000, completionNs: 95_000 }),
      'half.json': drive(5000, { submissionNs: 50_000, completionNs: 150_000 }),
      'limits.yaml': 't: { 50th Percentile Total: { max: 1 } }',
    }),
  );
  const [slow, fast, half] = ['slow', 'fast', 'half'].map((name) => join(folder, `${name}.json`));
  expect(await reportedRows(slow, fast, half)).toMatchObject([
    near({
      'Avg Latency Total': 0.5,
      'Measured QD': 1,
      '50th Percentile Total': null,
      Warnings: 'completion-latency',
    }),
    near({ 'Avg Latency Total': 0.1, '50th Percentile Total': 0.095, Warnings: null }),
    near({ 'Avg Latency Total': 0.2, '50th Percentile Total': 0.15, Warnings: 'completion-latency' }),
  ]);
  const output = join(folder, 'out.json');
  await createReport({ inputs: [half, fast], outputs: [output], limitsFile: join(folder, 'limits.yaml') });
  const { Limits } = JSON.parse(readFileSync(output, 'utf8'));
  expect(Limits.map((row) => `${row['Display Name']} ${row.Result}`).sort()).toEqual([
    'fast pass',
    'half not measured',
  ]);
});

test('with lat_percentiles, percentiles are of total latency wherever they are listed', () => {
  const read = fioDirection(100, { submissionNs: 500_000 });
  expect(testOf({ lat_percentiles: '1' }, { read })).toMatchObject({
    warnings: [],
    total: { '50th Percentile Total': 0.9 },
  });
});

test('with disable_lat, the mean is that of submission and completion together', () => {
  const read = { ...fioDirection(100, { submissionNs: 600_000 }), lat_ns: { min: 0, max: 0, mean: 0 } };
  const { total } = testOf({}, { read });
  expect([total['Avg Latency Total'], total['Max Latency Total']]).toEqual([1.5, undefined]);
});

test("a writer's reads are left out only if it verifies", () => {
  const grouped = testOf(
    { rw: 'write', group_reporting: '1' },
    { read: fioDirection(20_000), write: fioDirection(200) },
  );
  expect(grouped.total).toMatchObject({ 'IOPS Read': 20_000, 'IOPS Write': 200 });
  expect(grouped.streams[0].workload).toEqual({});
  const verified = testOf(
    { rw: 'write', verify: 'crc32c' },
    { read: fioDirection(400, { seconds: 5 }), write: fioDirection(200) },
  );
  expect(verified.total['IOPS Total']).toBe(200);
});

test('a grouped reader and writer that ran for different times keep their own rates', () => {
  const { total } = testOf({}, { read: fioDirection(400, { seconds: 5 }), write: fioDirection(300) });
  expect(total).toMatchObject({ 'IOPS Read': 400, 'IOPS Write': 300 });
});

test('unified_rw_reporting gives Total, and a direction only if the job had no other', () => {
  const [mixed, writes] = ['randrw', 'randwrite'].map(
    (rw) => testOf({ rw }, { mixed: fioDirection(700) }).total,
  );
  expect(mixed).toMatchObject({ 'IOPS Total': 700, '2-nines Percentile Total': 1.8 });
  expect([mixed['IOPS Read'], mixed['IOPS Write'], writes['IOPS Write']]).toEqual([
    undefined,
    undefined,
    700,
  ]);
});

test('flushes have columns of their own, and are no part of Total', async () => {
  const lat_ns = { min: 5e6, max: 4e7, mean: 9.99e6, N: 1000, percentile: { '99.000000': 2.5e7 } };
  const job = fioJob('wal', { rw: 'write' }, { write: fioDirection(100), sync: { total_ios: 0, lat_ns } });
  expect(await reportedRows(writeFiles({ 'a.json': fioJson([job]) }))).toMatchObject([
    near({
      'IOPS Flush': 100,
      'Avg Latency Flush': 9.99,
      '2-nines Percentile Flush': 25,
      'IOPS Total': 100,
      'Avg Latency Total': 0.9,
    }),
  ]);
});
