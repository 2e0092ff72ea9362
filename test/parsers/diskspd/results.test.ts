import { describe, expect, test } from 'vitest';
import { near } from '../../support/closeness.js';
import { toolFixture, toolTests } from '../../support/tool-outputs.js';

const [TEXT, XML] = [toolFixture('diskspd.txt'), toolFixture('diskspd.xml')];

describe.each([
  ['text', TEXT],
  ['XML', XML],
])("DiskSpd's %s", (_, output) => {
  test('gives a stream for each target, summed over its threads', () => {
    const [{ streams, rows, total, ...facts }] = toolTests(output);
    expect(facts).toMatchObject({ status: 'complete', startedAt: '2024-05-06T07:08:09Z', cpuPercent: 12.5 });
    expect(streams).toMatchObject([
      {
        name: 'E:\\log.dat',
        workload: {
          ...{ writePercentage: 100, accessPattern: 'sequential', blockSizeBytes: 131_072, queueDepth: 2 },
          ...{ direct: true, writeThrough: true, rateLimit: { unit: 'bytes', perSecond: 131_072_000 } },
        },
      },
      {
        name: 'E:\\größe.dat',
        workload: { writePercentage: 25, accessPattern: 'random', blockSizeBytes: 4096, queueDepth: 4 },
      },
    ]);
    expect(rows).toMatchObject([
      near({ 'IOPS Total': 1000, 'MB/sec Total': 131.072, 'MiB/sec Total': 125, 'Avg Latency Write': 2 }),
      // (30,000 x 0.4 + 18,000 x 0.8) / 48,000
      near({ 'IOPS Read': 4800, 'IOPS Write': 1600, 'Avg Latency Read': 0.55 }),
    ]);
    expect(total).toMatchObject(
      near({
        ...{ 'IOs Total': 74_000, 'MiB/sec Total': 150, 'Min Latency Total': 0.1, 'Max Latency Total': 6 },
        ...{ '50th Percentile Total': 0.6, '2-nines Percentile Write': 2.9, '3-nines Percentile Read': 1.5 },
      }),
    );
    expect(rows[0]).not.toHaveProperty('IOPS Read');
    expect(total).not.toHaveProperty('90th Percentile Total');
  });

  test('that is cut off anywhere is never complete with other figures', () => {
    const [whole] = toolTests(output);
    for (let end = 100; end < output.length; end += 7) {
      const [{ status, total }] = toolTests(output.slice(0, end));
      expect(total, `cut at ${end}`).toEqual(status === 'complete' ? whole.total : {});
    }
  });

  test('with no-break spaces, as from a web page, gives the same tests', () => {
    expect(toolTests(output.replaceAll(' ', '\u00a0'))).toEqual(toolTests(output));
  });

  test('of a run that was stopped early is a failure', () => {
    expect(toolTests(output.replace(/(Duration>|duration: )10/, '$160'))).toMatchObject([
      { streams: [], failure: { cause: 'incomplete', message: 'DiskSpd stopped after 10.00 of 60 s.' } },
    ]);
  });

  test("of a failed run gives DiskSpd's reason, and not its harmless warning", () => {
    const warning =
      'WARNING: Error adjusting token privileges for SeManageVolumePrivilege (error code: 1300)\n';
    const errors = 'Error opening file: E:\\log.dat [2]\nThere has been an error during threads execution\n';
    expect(toolTests(warning + output)[0].status).toBe('complete');
    expect(toolTests(warning + errors + output)).toMatchObject([
      { streams: [], failure: { message: 'DiskSpd: Error opening file: E:\\log.dat [2]' } },
    ]);
  });
});

test('only the text has percentiles for each target, and only the XML a series', () => {
  const [[text], [xml]] = [toolTests(TEXT), toolTests(XML)];
  expect(text.rows.map((row) => row['2-nines Percentile Total'])).toEqual([3, 1.6]);
  expect(xml.rows.map((row) => row['2-nines Percentile Total'])).toEqual([undefined, undefined]);
  expect(xml.streams[1].write.series).toMatchObject({ intervalSeconds: 5, ios: [9000, 7000] });
});

test('each time span is a test, and one that never ran is a failure', () => {
  const [head, results] = TEXT.split(/(?=Results for timespan)/);
  const planned = /\ttimespan:[^]*(?=System information)/.exec(head)[0];
  const tests = toolTests(head.replace(planned, planned.repeat(3)) + results.repeat(2));
  expect(tests.map(({ status }) => status)).toEqual(['complete', 'complete', 'failed']);
});

test('without its input parameters, the command line tells the workload', () => {
  const results = TEXT.slice(TEXT.indexOf('Results for'));
  const [{ streams }] = toolTests(`Command Line: diskspd.exe -b8K -r -t2 -o16 -w30 -d10 x.dat\n${results}`);
  expect(streams[0].workload).toMatchObject({
    writePercentage: 30,
    accessPattern: 'random',
    blockSizeBytes: 8192,
    queueDepth: 32,
  });
});

test.each([
  [TEXT.replace('30000', '30001'), /contradicts itself: its reads and writes/],
  [TEXT.replace('time:\t10.00s', 'time:\t20.00s'), /contradicts itself: 74000 I\/Os in 20 s/],
  [TEXT.replace('30000', '30,000'), /"30,000" under I\/Os in the Read IO table/],
  [XML.replace('10.00', '10,00'), /<TestTimeSeconds> is "10,00"/],
  [XML.replace('<ReadCount>0</ReadCount>', ''), /lacks its <ReadCount>/],
])('edited output is refused by name: %#', (output, message) => {
  expect(() => toolTests(output)).toThrow(message);
});

test.each([TEXT, XML])(
  'appended runs are tests of their own, and one that was cut costs no other: %#',
  (output) => {
    const [{ total }] = toolTests(output);
    expect(toolTests(`${output}\nC:\\> again\n${output}`).map((each) => each.total)).toEqual([total, total]);
    expect(toolTests(`${output.slice(0, output.length / 2)}\n${output}`)).toMatchObject([
      { status: 'failed' },
      { total },
    ]);
  },
);

test('a pool of threads keeps -o I/Os at a target for each thread, or -O in all', () => {
  const pooled = toolFixture('diskspd-pool.txt');
  const faster = pooled
    .replace('10.00s', '5.00s')
    .replace(/(?<=-d|duration: )10/g, '5')
    .replaceAll('10000.00', '20000.00');
  expect(toolTests(pooled + faster)).toMatchObject([
    { streams: [{ workload: { queueDepth: 64, threads: 2 } }], total: { 'IOPS Total': 10_000 } },
    { total: { 'IOPS Total': 20_000 } },
  ]);
  const shared = pooled.replace(
    'random seed: 0',
    'thread pool with 2 threads\nnumber of outstanding I/O operations per thread: 8',
  );
  expect(toolTests(shared)[0].streams[0].workload.queueDepth).toBe(16);
  const xml = XML.replace(/<ThreadCount>0<\/ThreadCount>|(?=<Targets>)/, '<ThreadCount>3</ThreadCount>');
  const perThread = Number(/<Target>.*?<RequestCount>(\d+)/s.exec(XML)[1]);
  expect(toolTests(xml)[0].streams[0].workload.queueDepth).toBe(3 * perThread);
});
