import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { drive, driveAt, measured, report } from '../../support/cohorts.js';

const FIGURES = / (Total|Read|Write)$/;

test('a test has a Total row and a row per stream, which sum to it, with percentiles from all I/Os', async () => {
  const streams = [
    { name: 'index', iops: 9900, latencyMs: 1, queueDepth: 10 },
    {
      name: 'log',
      iops: 100,
      latencyMs: 40,
      queueDepth: 4,
      writePercentage: 100,
      accessPattern: 'sequential',
      blockSizeBytes: 131_072,
    },
  ];
  const { rows } = await report([drive('A', [measured('both', streams), measured('plain')])]);
  expect(rows.map(({ Target }) => Target)).toEqual(['Total', 'index', 'log', 'Total']);
  const [total, index, log] = rows;
  for (const column of ['IOPS Total', 'MB/sec Total', 'IOs Total', 'GB Total', 'QD', 'Measured QD'])
    expect(index[column] + log[column], column).toBeCloseTo(total[column], 9);
  expect(total).toMatchObject({
    'IOPS Total': 10_000,
    'MB/sec Total': 53.6576,
    'MiB/sec Total': 51.171875,
    'W Mix': 50,
    'Access Size': null,
    'Access Type': 'mixed',
    'Avg Latency Total': 1.39,
    '2-nines Percentile Total': expect.closeTo(1, 1),
    '3-nines Percentile Total': expect.closeTo(40, 0),
  });
  expect(log).toMatchObject({
    'Access Size': 128,
    'R Mix': 0,
    'W Mix': 100,
    'IOPS Read': null,
    'IOPS Write': 100,
  });
});

test.each(['skipped', 'failed'])(
  'a %s test has a row without a figure, whatever its file holds',
  async (status) => {
    const { rows } = await report([drive('A', [measured('one', {}, { status })])]);
    expect(rows).toMatchObject([{ Status: status, Warnings: `test-${status}`, 'Access Size': 4 }]);
    expect(
      Object.entries(rows[0]).filter(([column, value]) => FIGURES.test(column) && value !== null),
    ).toEqual([]);
  },
);

test('the CSV is Raw Data, with nothing where nothing was measured', async () => {
  const { rows, paths } = await report([driveAt('A', { one: 1000, two: 2500 })], { formats: ['csv'] });
  const [columns, ...records] = readFileSync(paths.csv, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(`[${line.replace(/(?<=,)(?=,|$)/g, 'null').replaceAll('\\', '\\\\')}]`));
  expect(columns).toEqual(Object.keys(rows[0]));
  expect(records).toEqual(rows.map((row) => Object.values(row)));
});

test('drives of one model stay distinct, and the summary gives their hosts and serials', async () => {
  const unit = (serial, name, firmware) =>
    driveAt('M', { one: 1000 }, { device: { serial, firmware }, host: { name } });
  const { rows, tables } = await report([
    unit('S1', 'rack1', 'A'),
    unit('S2', 'rack2', 'A'),
    unit('S3', 'rack2', 'B'),
  ]);
  const expected = [
    ['M - A - 1', 'rack1', 'S1'],
    ['M - A - 2', 'rack2', 'S2'],
    ['M - B', 'rack2', 'S3'],
  ];
  for (const table of [rows, tables.Summary])
    expect(table.map((row) => [row['Display Name'], row.Host, row['Serial Number']])).toEqual(expected);
});

test('a latency search gives its target and the depth found, and a replay its lag', async () => {
  const latencySearch = { percent: 99, maxLatencyNs: 2e6, probes: [] };
  const lag = { meanSeconds: 0.0004, maxSeconds: 0.25 };
  const { rows, summary } = await report([
    drive('A', [
      measured('search', { queueDepth: 12 }, { latencySearch }),
      measured('replay', { facts: { lag } }),
    ]),
  ]);
  expect(rows).toMatchObject([
    { QD: 12, 'Target Percentile': 99, 'Target Latency': 2, 'Avg Replay Lag': null },
    { 'Avg Replay Lag': 0.4, 'Max Replay Lag': 250, 'Target Latency': null },
  ]);
  expect(summary).toMatch(/search .* depth 12 keeps 99% under 2 ms\nreplay .* mean lag 0.4 ms\n/);
});

test("one drive's summary shows small figures, and marks percentiles that rest on too few I/Os", async () => {
  const { summary } = await report([
    drive('A', [measured('slow', { perSecond: [1, 0, 0, 0], latencyMs: 4000 })], {
      device: { serial: 'S1' },
    }),
  ]);
  expect(summary).toContain('Capacity 960 GB, serial S1, 1 test.');
  expect(summary).toMatch(/slow +0\.250 +0\.00102 +4,000 +~4,000 +~4,000\n~ rests on too few I\/Os/);
});
