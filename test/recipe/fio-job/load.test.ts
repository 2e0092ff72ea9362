import { availableParallelism } from 'node:os';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { recordFio } from '../../support/fio-recipe.js';
import { damaged } from '../../support/damaged-input.js';
import { SAVED_AS } from '../../support/recipe-files.js';

const JOBS = `; Größe
[global]
ioengine=libaio
direct=1
time_based
runtime=1m ; a comment

[größe]
rw=write
bs=128k

[index]
rw=randrw
rwmixread=70
iodepth=8
numjobs=2

[global]
runtime=30

[index]
stonewall
rw=randread
bssplit=4k/50:(2*32k)/
`;

const outline = ({ steps }) =>
  steps.map(({ description, runSeconds, streams, at }) => [
    description,
    runSeconds,
    streams.map(({ name }) => name),
    at,
  ]);
const OUTLINE = [
  ['größe + index', 60, ['größe', 'index 1', 'index 2'], 'a.fio:8'],
  ['index', 30, ['index'], 'a.fio:21'],
];

test('jobs are streams, a stonewall begins a test, and [global] applies below it', async () => {
  const recorded = await recordFio(JOBS);
  expect(outline(recorded)).toEqual(OUTLINE);
  expect(recorded.steps[0].streams[2].workload).toMatchObject({
    writePercentage: 30,
    queueDepth: 8,
    direct: true,
  });
  expect(recorded.warnings).toEqual([]);
});

test.each([
  ...SAVED_AS,
  [
    'spaces and capitals',
    (text) =>
      text.replace(/^(\w+)=(.*)/gm, (_, key, value) => `\t${key.toUpperCase()} = ${value.toUpperCase()} `),
  ],
])('saved with %s, it gives the same tests', async (_, save) => {
  expect(outline(await recordFio({ 'my größe/a.fio': save(JOBS) }))).toEqual(OUTLINE);
});

test('includes, variables and keywords are expanded; sections of one name stay apart', async () => {
  vi.stubEnv('BLOCK', '16k');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { steps, files } = await recordFio({
    'a.fio': '[global]\ninclude sub dir/common.fio\nstonewall\n[x]\n[x]\nbs=${BLOCK}',
    'sub dir/common.fio': 'ioengine=io_uring\ninclude depth.fio',
    'sub dir/depth.fio': 'iodepth=2*$ncpus',
  });
  expect(steps.map(({ description }) => description)).toEqual(['x', 'x (2)']);
  expect(steps[1].streams[0].workload).toMatchObject({
    blockSizeBytes: 16_384,
    queueDepth: 2 * availableParallelism(),
  });
  expect(files).toEqual(['a.fio', 'common.fio', 'depth.fio']);
});

test("the file's own paths reach no step, and are warned of once", async () => {
  const { steps, warnings } = await recordFio(
    '[global] | filename=/elsewhere/${UNSET_DEVICE} | directory=/elsewhere | stonewall | [a] | [b] | write_iolog=/elsewhere/log',
  );
  expect(JSON.stringify(steps)).not.toContain('elsewhere');
  expect(steps[1].recordTrace).toBe(true);
  expect(warnings).toEqual([
    expect.stringMatching(/^a\.fio:2: filename=.*all I\/O goes to --target/),
    expect.stringMatching(/^a\.fio:3: directory=/),
    expect.stringMatching(/^a\.fio:7: write_iolog=.*results directory/),
  ]);
});

test('read_iolog is a replay', async () => {
  const { steps } = await recordFio(
    '[r] | read_iolog=db.iolog | replay_time_scale=200 | replay_scale=4 | replay_align=4k | replay_skip=trim,sync | loops=3',
  );
  expect(steps).toMatchObject([
    {
      kind: 'replay',
      speed: 2,
      scale: 4,
      alignBytes: 4096,
      skip: ['trim', 'flush'],
      iterations: 3,
      enableWrites: true,
    },
  ]);
});

test.each([
  ['[a] | iodeph=4', /a\.fio:2: "iodeph" is not an option.* Did you mean "iodepth"/],
  ['[a] | bs=4k | zonemode=zbd', /a\.fio:3: zonemode=zbd: this changes the workload/],
  ['[global] | exec_prerun=true | [a]', /a\.fio:2: exec_prerun=true: .*not run/],
  ['[a] | ioengine=rbd | pool=x', /a\.fio:2: ioengine=rbd: this is not supported/],
  ['[a] | rw=trimwrite', /a\.fio:2: rw=trimwrite: this is not supported/],
  ['[a] | bs=${UNSET_BLOCK}', /a\.fio:2: bs=.*UNSET_BLOCK is not set/],
  ['[a] | bs=4q', /a\.fio:2: bs=4q: "4q" is not a number or a size/],
  ['[a] | bs=1,5m', /a\.fio:2: .*Write a decimal with a point/],
  ['[a] | direct=yes', /a\.fio:2: direct=yes: write 1 or 0/],
  ['[a] | iodepth=99999', /a\.fio:\d: .*iodepth/],
  ['[a] | numjobs=1000', /a\.fio:2: numjobs=1000: over 256/],
  ['[a] | size=4g | numjobs=4', /a\.fio:2: size=4g: this needs 16 GiB .*--size 16384M/],
  ['[a] | include a.fio', /a\.fio:2: includes are nested more than 16 deep/],
  ['[a] | include absent.fio', /a\.fio:2: Cannot read .*absent\.fio: it does not exist/],
  ['bs=4k | [a]', /a\.fio:1: bs stands before any section/],
  ['[a] | --bs=4k', /a\.fio:2: .*Leave out the dashes/],
  ['[global] | bs=4k', /there is no job/],
])('%s is refused by name and line', async (source, message) => {
  await expect(recordFio(source)).rejects.toThrow(message);
});

test('includes that multiply are refused', async () => {
  const level = (depth) => [`${depth}.fio`, depth < 12 ? `include ${depth + 1}.fio\n`.repeat(10) : ''];
  const files = {
    'a.fio': '[a]\ninclude 1.fio',
    ...Object.fromEntries(Array.from({ length: 13 }, (_, depth) => level(depth))),
  };
  await expect(recordFio(files)).rejects.toThrow(/over 20000 includes/);
});

test('a damaged job file gives steps without NaN, or a clean error', async () => {
  const whole = `${JOBS}size=25%\nrate_iops=100\nthinktime=1ms\nrandom_distribution=zoned:60/10:40/90\nss=iops:2%\ncpumask=0x1\nloops=2\n`;
  await fc.assert(
    fc.asyncProperty(damaged(Buffer.from(whole)), async (bytes) => {
      const outcome = await recordFio({ 'a.fio': bytes }).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.name, outcome.stack).toBe('InputError');
      else JSON.stringify(outcome, (key, value) => (expect(value, key).not.toBeNaN(), value));
    }),
    { seed: 1, numRuns: 300 },
  );
});
