import { expect, test } from 'vitest';
import { recordFio } from '../../support/fio-recipe.js';

const [KIB, MIB, GIB] = [2 ** 10, 2 ** 20, 2 ** 30];

test.each([
  [
    '',
    {
      writePercentage: 0,
      accessPattern: 'sequential',
      blockSizeBytes: 4096,
      queueDepth: 1,
      direct: false,
      ioLimitBytes: Infinity,
    },
  ],
  ['rw=randwrite', { writePercentage: 100, distribution: { write: { kind: 'no-repeat' } } }],
  ['rw=randread | norandommap', { distribution: undefined }],
  ['rw=randread | random_distribution=zipf:1.2', { distribution: { read: { kind: 'zipf', theta: 1.2 } } }],
  ['rw=randread | percentage_random=80 | ba=512', { percentRandom: 80, alignmentBytes: 512 }],
  ['rw=randtrim', { writePercentage: 0, trimPercentage: 100 }],
  ['rw=rw | rwmixwrite=10 | rwmixread=75', { writePercentage: 25 }],
  ['rw=write:4k | bs=8k', { strideBytes: 12 * KIB }],
  ['rw=write | bs=,64k', { blockSizeBytes: 64 * KIB }],
  [
    'rw=rw | bs=8k,',
    { blockSizes: { read: { sizes: [{ bytes: 8192 }] }, write: { sizes: [{ bytes: 4096 }] } } },
  ],
  ['bsrange=4k:16k', { blockSizes: { read: { kind: 'range', minBytes: 4096, maxBytes: 16_384 } } }],
  [
    'bssplit=4k/10:64k/:32k/',
    { blockSizes: { read: { sizes: [{ percent: 10 }, { percent: 45 }, { percent: 45 }] } } },
  ],
  ['kb_base=1000 | bs=4KiB | size=512m', { blockSizeBytes: 4096, lengthBytes: 512e6 }],
  ['buffered=0 | sync=1 | rw=write | fsync=32', { direct: true, writeThrough: true, flushEveryWrites: 32 }],
  [
    'rate=10m | rate_process=poisson',
    { rateLimit: { unit: 'bytes', perSecond: 10 * MIB }, arrivals: 'poisson' },
  ],
  [
    'rw=randrw | rwmixread=80 | rate_iops=300,100',
    { writePercentage: 25, rateLimit: { unit: 'ios', perSecond: 400 } },
  ],
  ['thinktime=500 | thinktime_blocks=8', { think: { seconds: 0.0005, burstIos: 8 } }],
  ['rw=write | verify=crc32c', { verify: true }],
  ['rw=write | verify=crc32c | do_verify=0', { verify: false }],
  ['buffer_compress_percentage=40 | dedupe_percentage=20', { compressibility: 40, dedupePercentage: 20 }],
  ['cpumask=0x1', { cpus: [0] }],
  ['write_hint=long', { placement: 3 }],
  ['fdp=1 | fdp_pli=0', { placement: 1 }],
  ['size=1g | offset=25%', { startPercent: 25, lengthBytes: GIB }],
  ['size=1m | loops=3', { lengthBytes: MIB, ioLimitPercent: 300 }],
  ['size=1m | io_size=50m', { ioLimitBytes: 50 * MIB }],
  ['size=1m | number_ios=10', { ioLimitBytes: 40 * KIB }],
  ['size=1m | runtime=5 | time_based', { ioLimitBytes: undefined }],
  ['ioengine=psync | iodepth=32', { queueDepth: 1 }],
  ['zonemode=none | nrfiles=1 | group_reporting | invalidate=1', { queueDepth: 1 }],
])('"%s" means what it does in fio', async (lines, expected) => {
  const { steps } = await recordFio(`[a] | ${lines}`);
  const { workload } = steps[0].streams[0];
  expect(Object.fromEntries(Object.keys(expected).map((key) => [key, workload[key]]))).toMatchObject(
    expected,
  );
});

test.each([
  ['runtime=2h | ramp_time=500ms | time_based', { runSeconds: 7200, warmupSeconds: 0.5 }],
  ['size=25% | offset_increment=25% | numjobs=3 | filename=f', { percentUsed: 75 }],
  ['size=50% | numjobs=4 | filename=f', { percentUsed: 50 }],
  ['runtime=9 | time_based | exitall | [b] | runtime=5 | time_based', { runSeconds: 5 }],
  [
    'runtime=1h | time_based | ss=iops_slope:0.3% | ss_dur=1m',
    {
      steadyState: { rule: 'iops_slope', windowSeconds: 60, tolerance: { value: 0.3, relative: true } },
      endEarly: { whenSteady: true },
    },
  ],
  [
    'runtime=1m | latency_target=2ms | latency_percentile=99.9 | latency_window=5s',
    { latencyTarget: { percent: 99.9, maxLatencyNs: 2e6, probeSeconds: 5 } },
  ],
])('"%s" shapes the test', async (lines, expected) => {
  expect((await recordFio(`[a] | ${lines}`)).steps).toMatchObject([expected]);
});

test('clones of one file each cover the whole of it', async () => {
  const { steps } = await recordFio('[a] | filename=f | size=8g | numjobs=4');
  expect(steps[0].streams.map(({ workload }) => [workload.share, workload.lengthBytes])).toEqual(
    Array(4).fill([{ number: 1, of: 1 }, 8 * GIB]),
  );
});

test.each([
  ['size=512MiB', /powers of 1000/],
  ['iodepth=8', /this depth is used/],
  ['ioengine=sync | iodepth=8', /keeps one I\/O in flight/],
  ['rw=randrw | rwmixread=80 | rate_iops=100', /50% are writes/],
  ['verify=md5', /does not write/],
  ['hipri', /only direct I\/O can be polled/],
  ['fixedbufs', /tunes fio's own engine/],
])('"%s" is warned of', async (lines, warning) => {
  expect((await recordFio(`[a] | ${lines}`)).warnings).toEqual([expect.stringMatching(warning)]);
});
