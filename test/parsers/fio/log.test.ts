import { expect, test } from 'vitest';
import { parseFioLog, parseFioLogName } from '../../../parsers/fio/log.js';
import { fioLogsTest } from '../../../parsers/fio/log-test.js';
import { testFigures } from '../../../src/model/results/figures.js';
import { near } from '../../support/closeness.js';

const logOf = (seconds, valueAt) =>
  Array.from({ length: seconds }, (_, second) => `${second + 1}000, ${valueAt(second)}, 1, 0, 0\n`).join('');
const testOf = (logs) =>
  fioLogsTest(
    Object.entries(logs).map(([kind, text]) => ({ ...parseFioLog(text, 'a', kind), kind, job: '1' })),
  );

test.each([
  ['disk_bw.2.log', { stem: 'disk', kind: 'bw', job: '2' }],
  ['a_b_CLAT.log', { stem: 'a_b', kind: 'clat', job: '1' }],
  ['disk_iops.1.log.host7', { stem: 'disk', kind: 'iops', job: '1.host7' }],
  ['disk.log', undefined],
])('the name %s tells what the log holds', (name, expected) => {
  expect(parseFioLogName(name)).toEqual(expected);
});

test('directions are parted, bandwidth is KiB/s, and a missing row is an idle second', () => {
  const text =
    '1000, 10, 0, 0\n1000, 1, 1, 0\n2000, 20, 0, 0\n2000, 2, 1, 0\n3000, 3, 1, 0\n4000, 40, 0, 0\n4000, 4, 1, 0\n';
  expect(parseFioLog(text, 'a', 'bw')).toEqual({
    directions: { read: { bytes: [10_240, 20_480, 0, 40_960] }, write: { bytes: [1024, 2048, 3072, 4096] } },
    missingSamples: 1,
  });
});

test.each(['1000;7;0;0\n;;;\n', '1000\t7\t0\t0\n', '"1000","7","0","0"\n'])(
  '%j from a spreadsheet is read',
  (text) => {
    expect(parseFioLog(text, 'a', 'iops').directions).toEqual({ read: { ios: [7] } });
  },
);

test('a log of every I/O is counted by second, and times since 1970 begin at 0', () => {
  const rows = (origin) =>
    [0, 500, 1200, 2000].map((ms, index) => `${origin + ms}, ${(index + 1) * 100}, 0, 4096, 0\n`).join('');
  for (const origin of [0, 1_700_000_000_000]) {
    expect(parseFioLog(rows(origin), 'a', 'lat').directions).toEqual({
      read: { ios: [2, 1], bytes: [8192, 4096], latencyNs: [150, 300] },
    });
  }
});

test('figures need the bandwidth and IOPS logs together; one alone gives the verdict', () => {
  const [iops, bw, lat] = [500, 2000, 250_000].map((value) => logOf(10, () => value));
  expect(testFigures(testOf({ iops, bw, lat }))).toMatchObject(
    near({ 'IOPS Write': 500, 'MB/sec Total': 2.048, 'Avg Latency Total': 0.25 }),
  );
  expect(testOf({ bw })).toMatchObject({ streams: [], steadyState: { verdict: 'steady' } });
});

test('a plateau counts only if it lasts to the end of the log', () => {
  const { steadyState, warnings } = testOf({ iops: logOf(1800, (second) => (second < 600 ? 9000 : 3000)) });
  expect(steadyState).toMatchObject({ verdict: 'steady', seconds: 900 });
  expect(warnings[0].detail).toBe(
    'job 1 holds 3000 IOPS from 600 s on, after a false plateau of 9000 IOPS up to 300 s',
  );
  expect(testOf({ iops: logOf(1800, (second) => 9000 - 4 * second) }).steadyState.verdict).toBe('not-steady');
});

test.each([
  ['1000, 5, 0, 0\n2000, x, 0, 0\n3000, 5, 0, 0\n', /^a:2: "2000, x, 0, 0" is not a row/],
  ['1.000;5;0;0\n', /^a:1: "1.000;5;0;0" is not a row/],
  ['1000, 5, 0, 0\n99999999999, 5, 0, 0\n', /^a: the time 99999999999 is beyond 30 days/],
])('a log that cannot be used says why: %#', (text, message) => {
  expect(() => parseFioLog(text, 'a', 'bw')).toThrow(message);
});
