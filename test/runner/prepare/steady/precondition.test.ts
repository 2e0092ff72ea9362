import { describe, expect, test } from 'vitest';
import { steadyStateSchema } from '../../../../src/model/results/steady-state.js';
import { estimatePrecondition } from '../../../../src/runner/prepare/steady/estimate.js';
import { age, settle as settleUnder } from '../../../../src/runner/prepare/steady/precondition.js';
import {
  offBy,
  RANDOM_READS,
  RANDOM_WRITES,
  runFor,
  SEQUENTIAL_WRITES,
  simulate,
} from '../../../sim/support.js';

const CAPACITY_BYTES = 256 * 2 ** 20;
/** Five minutes of random writes cover under 4% of it. */
const SLOW = 'capacity=256M,speed=0.0002';
const FAST = 'capacity=256M,speed=0.05';

const precondition = async (request) => settleUnder(request, await age(request));

async function settle(options, workloads, { settings = {}, percentUsed, ...request } = {}) {
  const simulator = await simulate(options, workloads, { fill: true, percentUsed });
  const { load, engine, signal } = simulator;
  const common = { testSeconds: 60, demoMode: false, capacityBytes: CAPACITY_BYTES, ...request };
  const shared = { ...common, settings: { rule: 'written', ...settings } };
  const { active, record } = await precondition({
    backgroundJobs: 0,
    onTick() {},
    load,
    engine,
    signal,
    ...shared,
  });
  const rangeBytes = load.jobs.map(({ region }) => region.lengthBytes);
  const estimate = estimatePrecondition({ ...shared, streams: load.jobs, rangeBytes });
  return { ...simulator, active, estimate, record: steadyStateSchema.parse(record) };
}

/** How far the IOPS right after the verdict are from those of much later. */
async function errorAfter({ active, device }) {
  const reported = await runFor(0.05, active, device);
  await runFor(2, active, device);
  return offBy(reported.iops, (await runFor(1, active, device)).iops);
}

/** An engine whose streams run at scripted rates, given by the second. */
function scripted(...iopsAt) {
  const none = { ios: 0, bytes: 0, latencySumNs: 0 };
  const state = { seconds: 0, ios: iopsAt.map(() => 0), stops: 0 };
  const progress = () => ({
    seconds: state.seconds,
    done: false,
    jobs: state.ios.map((ios) => ({ read: { ...none, ios, bytes: ios * 4096 }, write: none, trim: none })),
  });
  async function hold({ seconds }) {
    for (const end = state.seconds + seconds; state.seconds < end; state.seconds++)
      state.ios = state.ios.map((ios, job) => ios + iopsAt[job](state.seconds));
    return progress();
  }
  const engine = { start: async () => ({ hold, progress, stop: async () => void state.stops++ }) };
  const run = (request) =>
    settle(
      FAST,
      iopsAt.map(() => RANDOM_READS),
      { engine, testSeconds: 5, ...request },
    );
  return { state, run };
}

describe('false plateaus', () => {
  test.each([0.07, 0.28])(
    'on a slow drive at op=%d, SNIA accepts one and the default does not',
    async (op) => {
      const snia = await settle(`${SLOW},op=${op}`, [RANDOM_WRITES], { settings: { rule: 'snia' } });
      expect(snia.record).toMatchObject({ verdict: 'steady', seconds: 300 });
      expect(snia.record.bytesWritten).toBeLessThan(0.05 * CAPACITY_BYTES);
      const written = await settle(`${SLOW},op=${op}`, [RANDOM_WRITES]);
      const settledIops = written.record.streams[0].rounds.at(-1);
      expect(offBy(snia.record.streams[0].rounds.at(-1), settledIops)).toBeGreaterThan(0.2);
      expect(written.record.verdict).toBe('steady');
      expect(await errorAfter(written)).toBeLessThan(0.03);
    },
  );

  test('none with one sequential writer beside a reader, whose data shares its blocks', async () => {
    const { record, active, device } = await settle(`${SLOW},op=0.28`, [SEQUENTIAL_WRITES, RANDOM_READS]);
    expect(record.verdict).toBe('steady');
    expect(record.bytesWritten).toBeGreaterThan(CAPACITY_BYTES);
    expect((await runFor(1, active, device)).waf).toBeGreaterThan(1.3);
  });

  test.each([
    ['as much spare flash as capacity', 'op=1', {}, 100],
    ['half of the drive in use', 'op=0.07', {}, 50],
    ['depth 1', 'op=0.28', { queueDepth: 1 }, 100],
    ['few writes', 'op=0.28', { writePercentage: 30 }, 100],
  ])('none with %s', async (_, options, change, percentUsed) => {
    const request = { percentUsed, testSeconds: 5 };
    const settled = await settle(`${FAST},${options}`, [{ ...RANDOM_WRITES, ...change }], request);
    expect(settled.record.verdict).toBe('steady');
    expect(await errorAfter(settled)).toBeLessThan(0.03);
  });
});

describe('what is written', () => {
  test('reads and one sequential writer are judged by time alone, in rounds that follow the test', async () => {
    for (const workload of [RANDOM_READS, SEQUENTIAL_WRITES]) {
      const { record, estimate } = await settle(FAST, [workload], { testSeconds: 10 });
      expect(record).toMatchObject({
        verdict: 'steady',
        roundEndSeconds: [2, 4, 6, 8, 10],
        ageing: undefined,
      });
      expect(estimate.rounds).toEqual({ bytes: 0, minSeconds: 10, maxSeconds: 50 });
    }
  });

  test('streams are aged in whole passes, in proportion to their rates, as the plan says', async () => {
    const streams = [1, 2, 4, 8].map((rate) => ({
      ...SEQUENTIAL_WRITES,
      rateLimit: { unit: 'bytes', perSecond: rate * 1e5 },
    }));
    const { record, estimate } = await settle(FAST, streams);
    expect(record).toMatchObject({ verdict: 'steady', ageing: { bytesWritten: (15 / 4) * CAPACITY_BYTES } });
    expect(offBy(estimate.ageing.until.bytes, record.ageing.bytesWritten)).toBeLessThan(0.01);
    expect(estimate.words).toMatch(/^age with 960 MiB at full speed, then run 5 to 25 rounds of 12 s/);
  });

  test('aged streams are as amplified at once as after their own load has turned the drive over', async () => {
    const streams = [1, 2, 4, 8].map((rate) => ({
      ...SEQUENTIAL_WRITES,
      rateLimit: { unit: 'bytes', perSecond: rate * 1e4 },
      arrivals: 'poisson',
    }));
    const { active, device } = await settle(FAST, streams, { testSeconds: 5 });
    const first = await runFor(1, active, device);
    await runFor(4, active, device);
    expect(offBy(first.waf, (await runFor(4, active, device)).waf)).toBeLessThan(0.15);
  });

  test('rounds that wait for bytes can be shorter than a second', async () => {
    // A fifth of the drive takes 0.33 s at first, and 0.9 s in the end.
    const settings = { roundSeconds: 0.25, maxSeconds: 8 };
    const { record } = await settle('capacity=256M,op=0.28', [RANDOM_WRITES], { settings });
    expect(record.verdict).toBe('steady');
    expect(record.roundEndSeconds[0]).toBeLessThan(0.4);
  });

  test('rounds of a fraction of a second fill their time limit exactly', async () => {
    const { record } = await settle(FAST, [RANDOM_READS], {
      settings: { roundSeconds: 0.1, maxSeconds: 0.5 },
    });
    expect(record.verdict).toBe('steady');
    expect(record.roundEndSeconds).toHaveLength(5);
  });

  test('a background writer ages the drive, keeps running and is not judged', async () => {
    const writer = { ...RANDOM_WRITES, rateLimit: { unit: 'ios', perSecond: 10 } };
    const { record, active } = await settle(FAST, [RANDOM_READS, writer], { backgroundJobs: 1 });
    expect(record.ageing.bytesWritten).toBeGreaterThan(CAPACITY_BYTES);
    expect(record.streams.map(({ name }) => name)).toEqual(['stream 1']);
    expect((await active.measure({ seconds: 10 })).streams[1].write.ios).toBeGreaterThan(90);
  });

  test('demo mode takes a second, and claims no more than an assumed steady state', async () => {
    const { record } = await settle(FAST, [{ ...RANDOM_WRITES, queueDepth: 1 }], { demoMode: true });
    expect(record).toMatchObject({ verdict: 'assumed', ageing: undefined });
    expect(record.seconds).toBeCloseTo(1);
  });
});

describe('verdicts', () => {
  const settlingAt = (end) => (second) => 1000 * (1 + Math.max(0, end - second));

  test.each(['written', 'snia', 'iops', 'iops_slope', 'bw', 'bw_slope'])(
    'under %s, of two streams that settle at different times neither stops early',
    async (rule) => {
      const { state, run } = scripted(settlingAt(3), settlingAt(15));
      const { record } = await run({
        settings: { rule, roundSeconds: 1, tolerance: { value: 1, relative: true } },
      });
      expect(record).toMatchObject({ verdict: 'steady', seconds: 20, windowRounds: 5 });
      expect(record.streams.map(({ rounds }) => rounds.length)).toEqual([20, 20]);
      expect(state.stops).toBe(0);
    },
  );

  test('a stream that was steady and moves again is waited for', async () => {
    const { record } = await scripted((second) => (second < 9 ? 1000 : 300), settlingAt(6)).run();
    expect(record.seconds).toBe(14);
  });

  test('a cycle longer than a round is steady over longer rounds, but not for plain SNIA', async () => {
    const sawtooth = (second) => 1000 * (1 + (second % 3));
    expect((await scripted(sawtooth).run()).record).toMatchObject({ verdict: 'steady', windowRounds: 15 });
    const { record } = await scripted(sawtooth).run({ settings: { rule: 'snia', roundSeconds: 1 } });
    expect(record).toMatchObject({ verdict: 'not-steady', reason: 'the limit of 25 rounds was reached' });
  });

  test('a stream that does no I/O is not steady, unless its own pace explains it', async () => {
    expect((await scripted(() => 0).run()).record.verdict).toBe('not-steady');
    const trickle = { ...RANDOM_READS, arrivals: 'poisson', rateLimit: { unit: 'ios', perSecond: 0.5 } };
    expect((await settle(FAST, [trickle], { testSeconds: 3 })).record).toMatchObject({
      verdict: 'steady',
      seconds: 5,
    });
  });

  test.each([
    ['a round that waits for bytes', {}, { maxSeconds: 100 }, /time limit of 100 s was reached$/],
    ['a round of fixed length', {}, { rule: 'snia', maxSeconds: 100 }, /time limit/],
    ["fio's window", {}, { rule: 'bw', windowSeconds: 600, maxSeconds: 100 }, /time limit/],
    ['the ageing', { queueDepth: 1 }, { maxSeconds: 100 }, /while ageing$/],
  ])('the time limit cuts %s short, and the test is marked', async (_, change, settings, reason) => {
    const { record, active } = await settle(SLOW, [{ ...RANDOM_WRITES, ...change }], { settings });
    expect(record).toMatchObject({
      verdict: 'not-steady',
      seconds: 100,
      reason: expect.stringMatching(reason),
    });
    expect((await active.measure({ seconds: 10 })).streams[0].write.ios).toBeGreaterThan(0);
  });

  test('a failure stops the load', async () => {
    const { state, run } = scripted(() => expect.unreachable('the drive failed'));
    await expect(run()).rejects.toThrow('the drive failed');
    expect(state.stops).toBe(1);
  });
});
