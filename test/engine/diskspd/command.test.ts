import { expect, test } from 'vitest';
import { parseDiskSpdProfile } from '../../../parsers/diskspd/profile.js';
import { extraSettings, profileXml, singleStreamFlags } from '../../../src/engine/diskspd/command.js';
import { diskSpdLimitations } from '../../../src/engine/diskspd/limitations.js';
import { windowsPath } from '../../../src/engine/diskspd/targets.js';
import { parseBlockSize, parseDistribution } from '../../../src/model/workload/spelling.js';
import { randomWrites } from '../../support/generator-loads.js';

const MIB = 2 ** 20;
const requestOf = (...workloads) => ({
  jobs: workloads.map((workload, index) => ({
    name: 'a',
    workload,
    seed: 14,
    region: { kind: 'disk', path: '\\\\.\\PhysicalDrive3', offsetBytes: index * MIB, lengthBytes: MIB },
  })),
  seconds: 30,
  sourceFiles: [],
  groupSizes: [64, 64],
  extras: extraSettings([]),
});

test.each([
  [
    { writePercentage: 30, queueDepth: 32, direct: true, writeThrough: true },
    '-b4096 -B0 -f1048576 -w30 -t4 -o8 -r4096 -Su -Sw -Z33554432',
  ],
  [
    {
      writePercentage: 0,
      accessPattern: 'sequential',
      threads: 2,
      rateLimit: { unit: 'bytes', perSecond: 2e6 },
    },
    '-b4096 -B0 -f1048576 -w0 -t2 -o2 -g1000 -si4096',
  ],
])('one stream is given by flags: %#', (settings, flags) => {
  expect(singleStreamFlags(requestOf(randomWrites(settings))).join(' ')).toBe(
    `${flags} -d30 -W0 -L -D1000 -z7 -Rxml #3`,
  );
});

test('the profile of several streams reads back as the same workloads, each in its own range', () => {
  const workloads = [
    {
      accessPattern: 'sequential',
      strideBytes: 8192,
      rateLimit: { unit: 'bytes', perSecond: 5e6 },
      threads: 1,
    },
    {
      writePercentage: 30,
      distribution: parseDistribution('zoned:90/10:10/90'),
      percentRandom: 80,
      threads: 2,
    },
    { think: { seconds: 0.02, burstIos: 5 }, direct: true, writeThrough: true, threads: 2 },
  ].map((settings, index) => randomWrites({ ...settings, cpus: index ? [70, 2] : [1] }));
  const { streams, runSeconds } = parseDiskSpdProfile(profileXml(requestOf(...workloads)), 'a');
  expect(runSeconds).toBe(30);
  expect(streams.map(({ workload }) => workload)).toEqual(
    workloads.map((workload, index) => ({
      ...workload,
      startBytes: index * MIB || undefined,
      lengthBytes: MIB,
    })),
  );
});

test('CPUs are numbered straight through the processor groups', () => {
  const request = { ...requestOf(randomWrites({ threads: 2, cpus: [39, 41] })), groupSizes: [40, 40] };
  expect(singleStreamFlags(request)).toContain('-ag0,39,g1,1');
});

test.each(['-c1G', '#0', '-Xother.xml', '-w100'])('the extra argument %s is not passed on', (flag) => {
  expect(() => extraSettings([flag])).toThrow(/is not passed on to DiskSpd/);
});

test.each(['/größe/a.dat', '/a*/b.dat'])('the path %s, which DiskSpd could misread, is refused', (path) => {
  expect(() => windowsPath(path)).toThrow(/could misread/);
});

test.each([
  [{ trimPercentage: 10 }, /cannot trim/],
  [parseBlockSize('4K/50:8K/50'), /one block size/],
  [{ verify: true }, /cannot verify/],
  [{ distribution: parseDistribution('zipf:1.2') }, /only uniformly or by zones/],
  [{ percentRandom: 50 }, /need DiskSpd 2.1/],
  [{ rateLimit: { unit: 'bytes', perSecond: 1500 } }, /too coarse/],
  [{ threads: 3 }, /share equally/],
])('what DiskSpd cannot do is refused: %j', (settings, reason) => {
  expect(diskSpdLimitations(randomWrites(settings), {}, '2.0.17a').refusals).toEqual([
    expect.stringMatching(reason),
  ]);
});

test("our source buffer does not cancel a user's -Zr", () => {
  const flags = singleStreamFlags({ ...requestOf(randomWrites()), extras: extraSettings(['-Zr']) });
  expect(flags.filter((flag) => flag.startsWith('-Z'))).toEqual(['-Zr']);
});

test.each([
  [{ distribution: parseDistribution('zoned:100/20:0/80') }, {}, 'leave the last one no I/O'],
  [{ percentRandom: 50, alignmentBytes: 512 }, {}, 'make it the block size'],
  [{ rateLimit: { unit: 'ios', perSecond: 1000 } }, { extraArguments: ['-x'] }, 'with -x'],
  [{ think: { seconds: 1, burstIos: 1 } }, { extraArguments: ['-x'] }, 'with -x'],
  [{}, { extraArguments: ['-n'], cpus: [0] }, 'with -n'],
  [{ delaySeconds: 1 }, {}, 'a start of its own'],
])('the plan refuses %j with %j', (settings, flags, reason) => {
  const { refusals } = diskSpdLimitations(randomWrites(settings), { kind: 'file' }, '2.2.0', flags);
  expect(refusals).toEqual([expect.stringContaining(reason)]);
});
