import { expect, test } from 'vitest';
import { near } from '../../support/closeness.js';
import { toolFixture, toolTests } from '../../support/tool-outputs.js';

const [TEXT, OLD] = [toolFixture('fio.txt'), toolFixture('fio-2.txt')];
const ENTRY = OLD.slice(OLD.indexOf('scan: (groupid'), OLD.indexOf('Run status'));
const ratesOf = (text) => toolTests(text).map(({ total }) => total['IOPS Total']);

test('rates come from the counts of I/Os, means from total latency, and flushes from their own block', () => {
  expect(toolTests(TEXT)).toMatchObject([
    {
      name: 'mix',
      generator: { version: '3.33', backend: 'libaio' },
      streams: [
        { workload: { blockSizeBytes: 4096, queueDepth: 4, direct: undefined, writePercentage: undefined } },
      ],
      total: near(
        { 'IOPS Read': 1000 / 1.005, 'MB/sec Write': 2.048 / 1.005, 'Avg Latency Read': 0.51937 },
        5,
      ),
    },
    {
      name: 'log',
      total: near(
        {
          'IOPS Total': 50 / 1.003,
          '2-nines Percentile Total': 3.49,
          'IOs Flush': 50,
          'Avg Latency Flush': 3.07426,
          '2-nines Percentile Flush': 7.177,
        },
        5,
      ),
    },
  ]);
});

test("fio 2's MB are binary, and each latency line has its own unit", () => {
  expect(toolTests(OLD)).toMatchObject([
    {
      streams: [{ workload: { blockSizeBytes: 131_072, queueDepth: 16, threads: 2 } }],
      total: near({
        'IOPS Total': 8000,
        'MB/sec Total': 1048.576,
        'Avg Latency Total': 2,
        'Max Latency Total': 1201,
        '50th Percentile Total': 1.9,
      }),
    },
  ]);
});

test('a figure whose carry fio dropped does not lower the rate', () => {
  const [{ total, warnings }] = toolTests(
    'a: (groupid=0, jobs=1): err= 0: pid=1\n  write: IOPS=3068, BW=11.0MiB/s (12.6MB/s)(4096MiB/341704msec)\n',
  );
  expect(total).toMatchObject(near({ 'MB/sec Total': 12.57, 'IOPS Total': 3068 }, 1));
  expect(warnings).toMatchObject([{ detail: expect.stringContaining('excerpt') }]);
});

test('appended and pasted runs stay apart, and interim reports count once', () => {
  expect(ratesOf(OLD + OLD)).toEqual([8000, 8000]);
  expect(ratesOf(ENTRY + ENTRY.replace('10:00:10', '10:05:00'))).toEqual([8000, 8000]);
  expect(ratesOf(OLD + OLD.slice(OLD.indexOf('scan: (groupid')))).toEqual([8000]);
});

test("each server's jobs count once, and the client's sum only when it stands alone", () => {
  const [server, sum] = [OLD.slice(OLD.indexOf('scan: (groupid')), ENTRY.replace('scan', 'All clients')];
  expect(
    ratesOf(`hostname=a, be=0\nhostname=b, be=0\n${server}${server.replace('4100', '77')}${sum}`),
  ).toEqual([16_000]);
  expect(ratesOf(sum)).toEqual([8000]);
});

test.each([
  [
    OLD.replace('err= 0:', 'err= 5 (file:io_u.c:1575, func=io_u error, error=Input/output error):'),
    'io-error',
  ],
  [OLD.replace('\nscan: (groupid', 'fio: terminating on signal 2\nscan: (groupid'), 'incomplete'],
  [OLD.replace('\nRun', '     errors    : total=3, first_error=5/<Input/output error>\nRun'), 'io-error'],
  [
    `${OLD.slice(0, OLD.indexOf('scan: (groupid'))}fio: pid=9, err=28/file:filesetup.c:150, func=write, error=No space left on device\n`,
    'disk-full',
  ],
  [TEXT.slice(0, TEXT.indexOf('log: (groupid')), 'incomplete'],
])('a run that failed or was cut has no figures: %#', (text, cause) => {
  expect(toolTests(text)).toMatchObject([{ status: 'failed', failure: { cause }, streams: [] }]);
});

test.each([
  [OLD.replace('iops=8000', 'iops=9900'), /^out:6, job scan: 80000 I\/Os in 10 s are not 9900 a second/],
  [OLD.replace('avg= 2.00', 'avg=two'), /its lat line cannot be read/],
  [OLD.replace('READ: io=10000MB', 'READ: io=20000MB'), /do not add up to its read bytes/],
  ['  read: IOPS=380k, BW=1484MiB/s (1556MB/s)(87.0GiB/60001msec)\n', /only a few lines/],
])('edited text is refused: %#', (text, message) => {
  expect(() => toolTests(text)).toThrow(message);
});
