import { expect, test } from 'vitest';
import { near } from '../../support/closeness.js';
import { toolFixture, toolTests } from '../../support/tool-outputs.js';

const MIXED = toolFixture('sqlio.txt');
const CLASSIC = `sqlio v1.5.SG
4 threads writing for 30 secs to file d:\\a.dat
	using 64KB sequential IOs
	enabling multiple I/Os per thread with 8 outstanding
CUMULATIVE DATA:
throughput metrics:
IOs/sec:  1600.00
MBs/sec:   100.00
latency metrics:
Min_Latency(ms): 0
Avg_Latency(ms): 19
Max_Latency(ms): 250
`;

test("StorScore's SQLIO gives its mix and percentiles; a range counts as its end, and an open one is empty", () => {
  const [{ streams, total }] = toolTests(MIXED);
  expect(streams[0].workload).toMatchObject({
    ...{ writePercentage: 30, accessPattern: 'random', blockSizeBytes: 8192 },
    ...{ queueDepth: 8, compressibility: 50 },
  });
  expect(total).toMatchObject(
    near({
      ...{ 'IOPS Total': 10_000, 'IOPS Write': 3000, 'MiB/sec Total': 78.125, 'Avg Latency Total': 0.8 },
      ...{ 'Avg Latency Read': 0.5, '2-nines Percentile Total': 4, '3-nines Percentile Total': 30 },
    }),
  );
  expect(total).not.toHaveProperty('4-nines Percentile Total');
});

test('each run in a batch log is a test, and a latency of 0 ms is no figure', () => {
  const tests = toolTests(CLASSIC + CLASSIC.replace('writing', 'reading'));
  expect(tests.map(({ total }) => total)).toMatchObject([
    near({ 'IOPS Write': 1600, 'MiB/sec Total': 100, 'Avg Latency Total': 19, 'Max Latency Total': 250 }),
    near({ 'IOPS Read': 1600 }),
  ]);
  expect(tests[0].streams[0].workload.queueDepth).toBe(32);
  expect(tests[0].total).not.toHaveProperty('Min Latency Total');
});

test.each([
  [MIXED.slice(0, MIXED.indexOf('Avg_Latency')), /lacks its workload or its results/],
  [MIXED.replace('100000', '30000'), /stopped after 3.00 of 10 s/],
  ['sqlio v1.5.SG\ninit_thread: Error 5 opening d:\\a.dat\n', /SQLIO: init_thread: Error 5/],
])('a run that did not finish is a failure: %#', (output, message) => {
  expect(toolTests(output)).toMatchObject([
    { streams: [], failure: { message: expect.stringMatching(message) } },
  ]);
});
