import { mean, standardDeviation, sum } from 'simple-statistics';
import { expect, test } from 'vitest';
import { createTally, FLIGHT } from '../../../src/engine/native/shared/tally.js';
import { Watchdog } from '../../../src/engine/native/watchdog.js';
import { percentileNs } from '../../../src/model/results/latency.js';
import { runVirtually } from './virtual-thread.js';

const MS = 1e6;
const iops = (perSecond) => ({ rateLimit: { unit: 'ios', perSecond } });
/** The drive answers in 0.1 ms, but for nothing between 1 s and 1.5 s. */
const stalling = (atNs) => (atNs >= 1000 * MS && atNs < 1500 * MS ? 1500 * MS - atNs : 0) + 0.1 * MS;

test('percentiles agree with an exact sort, and minimum, maximum, sum and series are exact', () => {
  const spread = (_, index) =>
    index === 99 ? 2500 * MS : Math.round(2000 * 1.001 ** ((index * 7919) % 9001));
  const { result, counted } = runVirtually({ queueDepth: 16, writePercentage: 40 }, 3, spread);
  for (const direction of ['read', 'write']) {
    const own = counted.filter(({ operation }) => operation === direction);
    const sorted = own.map(({ latencyNs }) => latencyNs).sort((a, b) => a - b);
    const { ios, latency, series } = result[direction];
    expect(ios).toBe(own.length);
    expect(latency).toMatchObject({ minNs: sorted[0], maxNs: sorted.at(-1), sumNs: sum(sorted) });
    for (const percent of [1, 50, 90, 99, 99.9, 99.999]) {
      const exact = sorted[Math.ceil((percent / 100) * sorted.length) - 1];
      expect(percentileNs(latency, percent) / exact).toBeCloseTo(1, 2);
    }
    const endedIn = (second) => own.filter((io) => Math.floor((io.atNs + io.latencyNs) / 1e9) === second);
    expect(series.ios).toEqual([0, 1, 2].map((second) => endedIn(second).length));
  }
});

test.each([1, 33, 2048])(
  'a depth of %d is restored after every completion, and never passed',
  (queueDepth) => {
    const { ios } = runVirtually({ queueDepth }, 0.1, (_, index) => (20 + (index % 7)) * MS);
    const lastOfBatch = ios.filter(({ atNs }, index) => ios[index + 1]?.atNs !== atNs);
    expect(lastOfBatch.length).toBeGreaterThan(3);
    expect(new Set(lastOfBatch.map(({ depth }) => depth))).toEqual(new Set([queueDepth]));
  },
);

test.each([iops(1000), { rateLimit: { unit: 'bytes', perSecond: 4_096_000 } }])(
  '%j is kept, and a stall is made up',
  (limit) => {
    const { ios } = runVirtually(limit, 3, stalling).result.write.series;
    expect(ios).toEqual([1000, 1000, 1000]);
  },
);

test('what the warm-up fell behind by is not made up in the measurement', () => {
  const { result } = runVirtually({ ...iops(1000), queueDepth: 1 }, 1, stalling, 1.5);
  // The one that was in flight at the edge counts too.
  expect(result.write.ios).toBe(1001);
});

test('Poisson arrivals have exponential gaps', () => {
  const { ios } = runVirtually({ ...iops(500), arrivals: 'poisson' }, 20, () => 1000);
  const gaps = ios.slice(1).map(({ atNs }, index) => (atNs - ios[index].atNs) / (2 * MS));
  expect([mean(gaps), standardDeviation(gaps)]).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)]);
  expect(gaps.filter((gap) => gap > 1).length / gaps.length).toBeCloseTo(Math.exp(-1), 1);
});

test('with Poisson arrivals, a stall counts against every I/O that arrived during it', () => {
  const slowest = (arrivals) =>
    percentileNs(runVirtually({ ...iops(1000), arrivals }, 2, stalling).result.write.latency, 87.5) / MS;
  // A quarter of the arrivals fall in the stall, and the middle one of those waits for half of it.
  expect(Math.abs(slowest('poisson') - 250)).toBeLessThan(40);
  expect(slowest('even')).toBeCloseTo(0.1, 2);
});

test('think time starts when a burst has completed', () => {
  const { ios } = runVirtually({ think: { seconds: 0.01, burstIos: 3 } }, 0.025, () => MS);
  expect(ios.map(({ atNs }) => atNs / MS)).toEqual([0, 0, 0, 11, 11, 11, 22, 22, 22]);
});

test('a flush follows every N writes, and is not counted as one', () => {
  const { result, counted } = runVirtually({ queueDepth: 1, flushEveryWrites: 3 }, 0.0085, () => MS);
  expect(counted.map(({ operation }) => operation[0]).join('')).toBe('wwwfwwwf');
  expect([result.write.ios, result.flushes]).toEqual([6, 2]);
});

test('the watchdog names the one I/O that stays in flight while others come and go', () => {
  const tally = createTally(2);
  const watchdog = new Watchdog([{ stream: { name: 'log', region: { path: 'drive' } }, tally }], 5);
  const issue = (slot, issuedNs) => {
    tally.flights[slot * FLIGHT.fields + FLIGHT.issuedNs] = issuedNs;
    tally.flights[slot * FLIGHT.fields + FLIGHT.offsetBytes] = issuedNs * 4096;
  };
  const faults = Array.from({ length: 15 }, (_, look) => {
    issue(0, look + 1);
    issue(1, Math.min(look + 1, 10));
    return watchdog.look();
  });
  expect(faults.findIndex(Boolean)).toBe(14);
  expect(faults[14].details).toEqual({ cause: 'hung-io', stream: 'log', offsetBytes: 40_960 });
});
