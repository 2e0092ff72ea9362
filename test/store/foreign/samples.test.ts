// Real tools' files. Each expected value is as the file itself prints it.
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseDiskSpdProfile } from '../../../parsers/diskspd/profile.js';
import { completionPercentiles, streamFigures, testFigures } from '../../../src/model/results/figures.js';
import { openInputs } from '../../../src/store/open-inputs.js';
import { readText } from '../../../src/system/read-text.js';
import { expectWithin } from '../../support/closeness.js';
import { hasSamples, samplePath } from '../../support/needs.js';
import { SAVED_AS, writeFiles } from '../../support/recipe-files.js';

const testsOf = (path) => [...openInputs([path])[0].tests()].map((entry) => entry.test);
const profileOf = (path) => parseDiskSpdProfile(readText(path).text, 'a');
const COLUMNS = [
  'IOs',
  'IOPS',
  'MiB/sec',
  'Avg Latency',
  '50th Percentile',
  '2-nines Percentile',
  'Max Latency',
];

/** The number of streams, then COLUMNS for all of them. */
const DISKSPD = {
  'diskspd-text/v2.0-mixed-1thread.txt': [1, 35686, 1189.03, 4.64, 0.84, 0.297, 4.713, 35.257],
  'diskspd-text/v2.0-write-5targets.txt': [5, 19812174, 330118.77, 2579.05, 7.681, 1.52, 368.15, 3134.107],
  'diskspd-text/v2.0.17-no-latency.txt': [2, 28041, 13994.89, 54.67],
  'diskspd-text/v2.0.17-two-targets.txt': [2, 36090, 18043.49, 70.48, 0.331, 0.259, 2.376, 9.15],
  'diskspd-text/v2.2-800threads-trimmed.txt': [
    1, 2017883745, 2242082.85, 8758.14, 0.861, 0.146, 12.018, 5543.894,
  ],
  'diskspd-text/v2.2-numa-groups-trimmed.txt': [1, 6092, 1215.24, 4.75, 6.531, 6.402, 18.342, 53.872],
  'diskspd-text/v2.2-single-group.txt': [1, 5083, 508.09, 1.98, 125.8, 140.008, 161.752, 164.312],
  'diskspd-text/v2.2-sockets-trimmed.txt': [1, 16901, 3374.97, 13.18, 4.739, 4.738, 14.864, 46.704],
  'diskspd-xml/v2.0.17-two-targets.xml': [
    2,
    45136,
    45136 / 2,
    184877056 / 2 ** 21,
    0.264,
    0.25,
    0.515,
    4.382,
  ],
  'diskspd-xml/v2.0.21a-latency-iops-buckets.xml': [
    1,
    52915,
    52915 / 120.01,
    216739840 / 2 ** 20 / 120.01,
    2.266,
    2.128,
    19.27,
    33.846,
  ],
  'diskspd-xml/v2.3.0-rand4k-write.xml': [
    1,
    22114,
    22114 / 1.01,
    90578944 / 2 ** 20 / 1.01,
    0.043,
    0.038,
    0.116,
    13.851,
  ],
};

/** Streams by test, then for the first job its direction, `iops`, `bw`, and in µs `lat`'s mean, `clat`'s median and `lat`'s maximum. */
const FIO = {
  'v2.1.4-multi-job.json': [[1, 1, 1, 1, 1], 'Write', 133, 68118, 478737.47, 444416, 869970.0],
  'v3.19-8jobs-24h.json': [[8], 'Read', 96.77941, 387, 330603.718, 329252.864, 1583699.0],
  'v3.29-jsonplus.json': [[1], 'Read', 49.198837, 196, 461.937, 313.344, 4595.805],
  'v3.7-client-server.txt': [[10], 'Read', 7951.016, 31812, 4023.104, 5668.864, 36531.0],
};

const FAILED = {
  'diskspd-xml/v2.3.0-failed-run.xml': {
    cause: 'generator-failed',
    message: expect.stringContaining('Error opening file'),
  },
  'fio-json/v3.13-verify-errors-before.txt': { cause: 'verify-corrupt' },
  'fio-json/v3.32-io-errors-before.json': { cause: 'io-error', offsetBytes: 100710400 },
  'fio-json/v3.33-job-failed.json': {
    cause: 'generator-failed',
    message: expect.stringContaining('Invalid argument'),
  },
};

describe.skipIf(!hasSamples)('the samples', () => {
  test.each(Object.entries(DISKSPD))('%s gives its totals', (name, [streams, ...stated]) => {
    const [result] = testsOf(samplePath(name));
    const figures = testFigures(result);
    expect(result.streams).toHaveLength(streams);
    expect(COLUMNS.map((column) => figures[`${column} Total`])).toEqual(
      COLUMNS.map((_, index) => stated[index] && expect.closeTo(stated[index], index < 3 ? 2 : 3)),
    );
  });

  test.each(Object.entries(FIO))(
    "%s gives its jobs' figures",
    (name, [streams, scope, iops, kibPerSecond, ...us]) => {
      const tests = testsOf(samplePath('fio-json', name));
      const first = [tests[0].streams[0]];
      const figures = { ...streamFigures(first), ...completionPercentiles(first) };
      expect(tests.map((each) => each.streams.length)).toEqual(streams);
      expectWithin(figures[`IOPS ${scope}`], iops, 1e-6);
      expectWithin((figures[`MB/sec ${scope}`] * 1e6) / 1024, kibPerSecond, 0.005);
      for (const [index, column] of ['Avg Latency', '50th Percentile', 'Max Latency'].entries())
        expectWithin(figures[`${column} ${scope}`] * 1000, us[index], 0.005);
    },
  );

  test.each(Object.entries(FAILED))('%s is a named failure', (name, failure) => {
    expect(testsOf(samplePath(name))).toMatchObject([{ status: 'failed', streams: [], failure }]);
  });

  test.each([
    ['storscore-sample.xml', 2, 2, { writePercentage: 0, blockSizeBytes: 4096, queueDepth: 2 }],
    ['storscore-64seq.xml', 64, 0, { writePercentage: 100, direct: true }],
    ['storscore-1seq_63rand.xml', 64, 63, { writePercentage: 100, direct: true }],
    ['v2.0.21a-from-result.xml', 1, 1, { writePercentage: 30, blockSizeBytes: 4096, queueDepth: 1 }],
  ])('%s has %i streams, %i of them random', (name, count, random, first) => {
    const workloads = profileOf(samplePath('diskspd-profile', name)).streams.map(({ workload }) => workload);
    expect(workloads).toHaveLength(count);
    expect(workloads.filter(({ accessPattern }) => accessPattern === 'random')).toHaveLength(random);
    expect(workloads[0]).toMatchObject(first);
  });

  test.each(['diskspd-text', 'diskspd-xml', 'fio-json', 'diskspd-profile'])(
    'each file in %s is read alike however it is saved',
    (folder) => {
      const read = folder === 'diskspd-profile' ? profileOf : testsOf;
      for (const name of readdirSync(samplePath(folder))) {
        const path = samplePath(folder, name);
        const [{ text }, expected] = [readText(path), read(path)];
        for (const [how, save] of SAVED_AS)
          expect(read(writeFiles({ [name]: save(text) })), `${name} with ${how}`).toEqual(expected);
      }
    },
  );

  test.each([
    ['zns-flat_bw.1.log', 'steady', /holds 301 MB\/s from 0 s on$/],
    ['intel-s4610-randrw_iops.1.log', 'steady', /holds 105\d0 IOPS.*false plateau of 9349 IOPS/],
    ['ssd-gc-onset-sawtooth_bw.1.log', 'not-steady', /false plateau of 501 MB\/s/],
    ['ssd-gc-oscillating_bw.1.log', 'not-steady', /^4 samples are missing/],
  ])('%s is judged %s', (name, verdict, note) => {
    const [{ steadyState, warnings }] = testsOf(samplePath('fio-log', name));
    expect(steadyState.verdict).toBe(verdict);
    expect(warnings.map(({ detail }) => detail)).toContainEqual(expect.stringMatching(note));
  });
});
