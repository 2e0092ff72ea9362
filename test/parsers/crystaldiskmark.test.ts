import { expect, test } from 'vitest';
import { near } from '../support/closeness.js';
import { toolFixture, toolTests } from '../support/tool-outputs.js';

const TEXT = toolFixture('crystaldiskmark.txt');

test('each row that ran is a test, marked as the best of short passes', () => {
  const tests = toolTests(TEXT);
  expect(tests).toMatchObject([
    {
      total: near({
        'IOPS Read': 1000,
        'MB/sec Total': 1048.576,
        'Avg Latency Total': 8,
        'IOs Total': 10_000,
      }),
    },
    {
      total: near({ 'IOPS Read': 10_000 }),
      streams: [{ workload: { accessPattern: 'random', blockSizeBytes: 4096 } }],
    },
    { total: near({ 'IOPS Write': 500 }), warnings: [{ kind: 'best-of-passes' }] },
    {
      total: near({ 'IOPS Total': 20_000 }),
      streams: [{ workload: { writePercentage: 30, queueDepth: 64 } }],
    },
  ]);
  expect(tests[3].total).not.toHaveProperty('IOPS Read');
});

test.each([
  ['[Write]\n    Random 4KiB (Q= 32, T=16):  4.096 MB/s [  1000.0 IOPS] < 512000.00 us>', 512],
  [' Random Write 4KiB (Q=  8,T= 8) :     4.096 MB/s [   1000.0 IOPS]', 64],
  ['  Sequential Write (Q= 32,T= 1) :   131.072 MB/s', 32],
  ['CrystalDiskMark 3.0.3\n  Random Write 4KB (QD=32) :     4.096 MB/s [  1000.0 IOPS]', 32],
])("an older version's row is read: %#", (text, queueDepth) => {
  expect(toolTests(text)).toMatchObject([
    { total: near({ 'IOPS Write': 1000 }), streams: [{ workload: { queueDepth } }] },
  ]);
});

test.each([
  [TEXT.replace('40.960', '49.960'), /^out:5: its MB\/s, IOPS and size contradict/],
  [TEXT.replace('[Read]', ''), /^out:4 stands under no/],
])('edited text is refused: %#', (text, message) => {
  expect(() => toolTests(text)).toThrow(message);
});
