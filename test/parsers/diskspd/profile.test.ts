import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseDiskSpdProfile } from '../../../parsers/diskspd/profile.js';
import { packagePath } from '../../../src/system/package.js';

const profile = (targets, span = '') =>
  `<Profile><TimeSpans><TimeSpan>${span}<Targets>${targets.map((each) => `<Target>${each}</Target>`).join('')}</Targets></TimeSpan></TimeSpans></Profile>`;
const parse = (...args) => parseDiskSpdProfile(profile(...args), 'p.xml');
const tags = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('');

test.each([
  [
    '',
    { writePercentage: 0, accessPattern: 'sequential', blockSizeBytes: 65_536, queueDepth: 2, direct: false },
  ],
  [
    tags({ BlockSize: 8192, Random: 512 }),
    { accessPattern: 'random', blockSizeBytes: 8192, alignmentBytes: 512 },
  ],
  [tags({ RandomAccess: true }), { accessPattern: 'sequential' }],
  [tags({ Random: 4096, RandomRatio: 30 }), { accessPattern: 'random', percentRandom: 30 }],
  [tags({ StrideSize: 131_072 }), { strideBytes: 131_072 }],
  [
    tags({ ThreadsPerFile: 4, RequestCount: 8, Throughput: 500 }),
    { threads: 4, queueDepth: 32, rateLimit: { unit: 'bytes', perSecond: 2e6 } },
  ],
  ['<Throughput unit="IOPS">70</Throughput>', { rateLimit: { unit: 'ios', perSecond: 70 } }],
  [tags({ ThinkTime: 20, BurstSize: 5 }), { think: { seconds: 0.02, burstIos: 5 } }],
  [tags({ BaseFileOffset: 65_536, MaxFileSize: 262_144 }), { startBytes: 65_536, lengthBytes: 196_608 }],
  [tags({ disableallcache: ' TRUE ' }), { direct: true, writeThrough: true }],
  [tags({ WriteBufferContent: tags({ Pattern: 'zero' }) }), { compressibility: 100 }],
])('a target with "%s" is read as DiskSpd reads it', (target, workload) => {
  expect(parse([target]).streams[0].workload).toMatchObject(workload);
});

test('the last zone is what the ranges leave, and CPUs are dealt to threads in turn', () => {
  const zoned =
    '<Random>4096</Random><Distribution><Percent><Range IO="90">10</Range></Percent></Distribution>';
  const span = tags({
    Duration: 30,
    Warmup: 2,
    Affinity: [4, 5].map((cpu) => tags({ AffinityAssignment: cpu })).join(''),
  });
  const { streams, ...times } = parse([zoned, tags({ ThreadsPerFile: 2 })], span);
  expect(streams[0].workload.distribution.read).toEqual({
    kind: 'zoned',
    zones: [
      { accessPercent: 90, rangePercent: 10 },
      { accessPercent: 10, rangePercent: 90 },
    ],
  });
  expect(streams.map(({ workload }) => workload.cpus)).toEqual([[4], [5, 4]]);
  expect(times).toMatchObject({ runSeconds: 30, warmupSeconds: 2 });
});

test('an element that is left out is named, unless it is at its default', () => {
  const target = tags({ Path: '#0', IOPriority: 1, UseLargePages: false, DisableOSCache: true });
  const { notes, streams } = parse([target], tags({ Cooldown: 0 }));
  expect(notes).toEqual([
    expect.stringMatching(/^<Path> is not used: --target decides/),
    expect.stringMatching(/^<IOPriority> is not used/),
  ]);
  expect(JSON.stringify(streams)).not.toContain('#0');
});

test.each([
  [profile(['', tags({ ThreadStride: 4096 })]), /^p.xml, target 2: <ThreadStride> cannot be honoured/],
  [profile([''], tags({ ThreadCount: 8 })), /<ThreadCount> cannot be honoured/],
  [profile([tags({ BlokSize: 4096 })]), /<BlokSize> does not belong in <Target>.*BlockSize/],
  [profile([tags({ BlockSize: '4K' })]), /<BlockSize> is "4K". Write a whole number/],
  [profile([tags({ WriteRatio: 101 })]), /from 0 to 100/],
  [profile([tags({ WriteRatio: 1 }).repeat(2)]), /<WriteRatio> is given twice/],
  [profile([tags({ RequestCount: 9999 })]), /Make it from 1 to 2048/],
  [profile(Array(257).fill('')), /257 <Target> elements/],
  [profile(['\n\n<Random>']), /not well-formed XML \(line 3/],
  [`<!DOCTYPE a [<!ENTITY b "c">]>${profile(['&b;'])}`, /declares a DOCTYPE or entities/],
  [profile(['<a>'.repeat(5000) + '</a>'.repeat(5000)]), /not well-formed XML/],
])('a profile that cannot be honoured is refused by name: %#', (text, message) => {
  expect(() => parseDiskSpdProfile(text, 'p.xml')).toThrow(message);
});

test.each([
  ['sample.xml', 0, 2],
  ['64seq.xml', 64, 0],
  ['63seq_1rand.xml', 63, 1],
  ['1seq_63rand.xml', 1, 63],
])(
  'the template %s has %i sequential and %i random streams, and needs no note',
  (name, sequential, random) => {
    const { streams, notes } = parseDiskSpdProfile(
      readFileSync(packagePath('templates', name), 'utf8'),
      name,
    );
    const count = (pattern) => streams.filter(({ workload }) => workload.accessPattern === pattern).length;
    expect([count('sequential'), count('random'), notes]).toEqual([sequential, random, []]);
  },
);
