import { expect, test } from 'vitest';
import { extraOptionLines } from '../../../src/engine/fio/extra-options.js';
import { jobFile } from '../../../src/engine/fio/job-file.js';
import { fioLimitations } from '../../../src/engine/fio/limitations.js';
import { parseBlockSize, parseDistribution } from '../../../src/model/workload/spelling.js';
import { randomWrites } from '../../support/generator-loads.js';

const spread = (text) => ({ distribution: parseDistribution(text) });

test.each([
  [spread('zipf:1.2'), ['random_distribution=zipf:1.2', 'norandommap=1']],
  [spread('pareto:0.2'), ['random_distribution=pareto:0.2']],
  [spread('normal:20'), ['random_distribution=normal:20']],
  [spread('zoned:60/10:40/90'), ['random_distribution=zoned:60/10:40/90']],
  [spread('no-repeat'), ['norandommap=0']],
  [{ percentRandom: 30, writePercentage: 25 }, ['rw=randrw', 'rwmixwrite=25', 'percentage_random=30']],
  [{ accessPattern: 'sequential', strideBytes: 16_384 }, ['rw=write:12288']],
  [parseBlockSize('4K-16K'), ['bsrange=4096-16384,4096-16384,4096-16384']],
  [{ writePercentage: 0, trimPercentage: 100 }, ['rw=randtrim']],
  [{ flushEveryWrites: 8, writeThrough: true, direct: true }, ['fdatasync=8', 'sync=dsync', 'direct=1']],
  [{ think: { seconds: 0.002, burstIos: 5 } }, ['thinktime=2000us', 'thinktime_blocks=5']],
  [
    { arrivals: 'poisson', rateLimit: { unit: 'ios', perSecond: 10 } },
    ['rate=0,40960,0', 'rate_process=poisson'],
  ],
  [{ compressibility: 40, dedupePercentage: 20 }, ['buffer_compress_percentage=40', 'dedupe_percentage=20']],
])("a workload is put in fio's words: %#", (settings, lines) => {
  const region = {
    kind: 'file',
    path: '/a',
    offsetBytes: 0,
    lengthBytes: 2 ** 20,
    sectorBytes: 512,
  };
  const jobs = [{ name: 'a', workload: randomWrites(settings), seed: 1, region }];
  const text = jobFile(
    { jobs, fileNames: ['/a'], seconds: 5, verifying: false },
    { ioengine: 'libaio', extraLines: [] },
  );
  expect(text.split('\n')).toEqual(expect.arrayContaining(lines));
});

test.each([
  [{ writePercentage: 50, trimPercentage: 10 }, {}, /cannot mix a share of trims/],
  [{ writePercentage: 0, trimPercentage: 100 }, { kind: 'file' }, /only block devices/],
  [{ writePercentage: 33.3 }, {}, /whole percentages/],
  [{ writePercentage: 50, verify: true }, {}, /verifies only one thread of pure writes/],
  [{}, { replay: true }, /not replayed through fio/],
])('what fio cannot do is refused: %j', (settings, use, reason) => {
  expect(fioLimitations(randomWrites(settings), use, 1).refusals).toEqual([expect.stringMatching(reason)]);
});

test.each(['--filename=other.dat', '--exec_prerun=true', '--nice=1\nsize=1m'])(
  '%j is not passed on',
  (argument) => {
    expect(() => extraOptionLines([argument])).toThrow(/is not passed on to fio/);
  },
);
