import { expect, test } from 'vitest';
import { plan } from '../../../src/index.js';
import { offBy } from '../../sim/support.js';
import { commandLineRun } from '../../support/command-line-run.js';

const GIB = 2 ** 30;
const TARGET = 'sim:mixed-use';
const FOUR_STREAMS = '4 streams at rates 1:2:4:8';

test('placement takes the amplification out of four streams at unequal rates', async () => {
  const { totals, tests } = await commandLineRun('streams', 'sim:placement');
  const [mixed, placed] = ['without', 'with'].map((word) => totals[`${FOUR_STREAMS}, ${word} placement`]);
  expect(mixed['Drive Write Amplification']).toBeGreaterThan(1.5);
  expect(placed['Drive Write Amplification']).toBeLessThan(1.05);
  expect(offBy(placed['MB/sec Total'], mixed['MB/sec Total'])).toBeLessThan(0.01);
  expect([mixed.Placement, placed.Placement]).toEqual([null, expect.stringContaining('simulated')]);
  expect(tests.map(({ streams }) => streams.length)).toEqual([
    1,
    4,
    4,
    ...Array(6).fill(64),
    ...Array(6).fill(8),
  ]);
  expect(tests.map(({ steadyState }) => steadyState.verdict)).toEqual(Array(15).fill('steady'));
});

test('a drive without streams says so before the run, and gains nothing', async () => {
  const { totals, stderr } = await commandLineRun('streams', 'sim:read-intensive');
  expect(stderr.slice(0, stderr.indexOf('Step 1'))).toContain('streams=0');
  const tagged = totals[`${FOUR_STREAMS}, with placement`];
  expect(tagged['Drive Write Amplification']).toBeGreaterThan(1.5);
  expect(tagged.Placement ?? '').not.toContain('simulated');
});

// From the SNIA SSS PTS 2.0. A cell is `READ% KiB`.
const grid = (reads, sizes) => reads.flatMap((read) => sizes.map((size) => `${read} ${size}`));
const ROUNDS = {
  iops: {
    cells: grid([100, 95, 65, 50, 35, 5, 0], [1024, 128, 64, 32, 16, 8, 4, 0.5]),
    tracked: { '0 4': 'IOPS', '65 64': 'IOPS', '100 1024': 'IOPS' },
  },
  throughput: {
    cells: ['100 128', '0 128', '100 1024', '0 1024'],
    tracked: { '0 128': 'MB/s', '0 1024': 'MB/s' },
    loops: 2,
    accessPattern: 'sequential',
  },
  latency: { cells: grid([100, 65, 0], [8, 4, 0.5]), tracked: { '0 4': 'ms' }, load: { queueDepth: 1 } },
};
const EDITIONS = [
  { suffix: '', rangeBytes: GIB, writeThrough: true, load: { threads: 4, queueDepth: 128 } },
  { suffix: '-client', rangeBytes: 0.75 * GIB, writeThrough: false, load: { threads: 2, queueDepth: 32 } },
];

for (const { suffix, rangeBytes, writeThrough, ...edition } of EDITIONS) {
  test.each(Object.entries(ROUNDS))(`snia-%s${suffix} has the standard's rounds`, async (name, standard) => {
    const { cells, tracked, loops = 1, accessPattern = 'random', load = edition.load } = standard;
    const { tests } = await commandLineRun(`snia-${name}${suffix}`, TARGET);
    const cellOf = ({ streams: [{ workload }] }) =>
      `${100 - workload.writePercentage} ${workload.blockSizeBytes / 1024}`;
    expect(tests.map(cellOf)).toEqual(cells);
    for (const result of tests) {
      const { streams, steadyState } = result;
      expect(result).toMatchObject({ purge: { method: 'simulated' }, fillPasses: 2 });
      expect(streams).toMatchObject([
        { rangeBytes, seconds: 5 * 60, workload: { ...load, accessPattern, writeThrough } },
      ]);
      expect(steadyState).toMatchObject({ rule: 'snia', verdict: 'steady' });
      expect(steadyState.roundEndSeconds[0]).toBeCloseTo((60 * cells.length) / loops);
      const unit = tracked[cellOf(result)];
      if (unit) expect(steadyState.streams).toMatchObject([{ unit, steady: true }]);
    }
  });

  test(`snia-write-saturation${suffix} goes from a purged drive past its flat start`, async () => {
    const { tests, totals } = await commandLineRun(`snia-write-saturation${suffix}`, 'sim:write-intensive');
    const workload = { ...edition.load, writeThrough, accessPattern: 'random', blockSizeBytes: 4096 };
    expect(tests).toMatchObject([
      { purge: { method: 'simulated' }, fillPasses: 0, streams: [{ rangeBytes, workload }] },
    ]);
    const { bytes, series } = tests[0].streams[0].write;
    expect(bytes / GIB).toSatisfy((capacities) => capacities >= 3 && capacities < 4.01);
    expect(series.ios.at(-1)).toBeLessThan(0.9 * series.ios[1]);
    const lastIops = series.ios.slice(-60).reduce((sum, ios) => sum + ios) / 60;
    expect(offBy(Object.values(totals)[0]['Last Plateau (IOPS)'], lastIops)).toBeLessThan(0.03);
  });
}

test("the plan's bytes and time are near the run's", async () => {
  const planned = await plan({ recipe: 'four-corners', target: TARGET });
  const { counters } = (await commandLineRun('four-corners', TARGET)).tests.at(-1);
  // The simulated counter starts at one capacity.
  expect(offBy(planned.bytesWritten, counters.after.health.hostWritten.count - GIB)).toBeLessThan(0.1);
  expect(offBy(planned.seconds, counters.after.atSeconds)).toBeLessThan(0.1);
});
