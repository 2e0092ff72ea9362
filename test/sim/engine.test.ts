import { describe, expect, test } from 'vitest';
import { FAULT_CAUSES } from '../../src/model/errors.js';
import { percentileNs } from '../../src/model/results/latency.js';
import { streamResultSchema } from '../../src/model/results/stream-result.js';
import { offBy, RANDOM_READS, RANDOM_WRITES, runFor, SEQUENTIAL_WRITES, simulate } from './support.js';

const MIB = 2 ** 20;

async function measure(workload, seconds, { options = '', ...rest } = {}) {
  const active = await (await simulate(`capacity=64M,${options}`, [workload], rest)).start();
  const [stream] = (await active.measure({ seconds })).streams;
  await active.stop();
  return streamResultSchema.parse(stream);
}

describe('timing', () => {
  test("a deep queue gets the target's IOPS and bandwidth, and depth 1 its latency", async () => {
    const options = 'iops=5000,read=100MB/s,write=50MB/s,latency=1ms';
    expect(offBy((await measure(RANDOM_READS, 2, { options })).read.ios, 10_000)).toBeLessThan(0.01);
    const large = { ...SEQUENTIAL_WRITES, writePercentage: 0 };
    expect(offBy((await measure(large, 2, { options })).read.bytes, 200e6)).toBeLessThan(0.01);
    expect(offBy((await measure(SEQUENTIAL_WRITES, 2, { options })).write.bytes, 100e6)).toBeLessThan(0.01);
    const { read } = await measure({ ...RANDOM_READS, queueDepth: 1 }, 2, { options });
    expect(offBy(read.latency.sumNs / read.ios, 1.2e6)).toBeLessThan(0.01);
  });

  test("latencies add up to the depth, as Little's law says", async () => {
    const { read, write } = await measure({ ...RANDOM_WRITES, writePercentage: 30 }, 5, { fill: true });
    expect((read.latency.sumNs + write.latency.sumNs) / 5e9).toBeCloseTo(32, 0);
  });

  test('collection costs throughput and tail latency', async () => {
    const workload = { ...RANDOM_WRITES, queueDepth: 1 };
    const [fresh, full] = [await measure(workload, 1), await measure(workload, 1, { fill: true })];
    expect(full.write.ios).toBeLessThan(fresh.write.ios / 2);
    expect(percentileNs(full.write.latency, 99)).toBeGreaterThan(10 * percentileNs(fresh.write.latency, 99));
  });

  test('the seed decides every figure', async () => {
    const run = (seed) => measure(RANDOM_WRITES, 1, { fill: true, seed });
    expect(await run(7)).toEqual(await run(7));
    expect((await run(8)).write).not.toEqual((await run(7)).write);
  });
});

describe('workloads', () => {
  test('a rate limit holds in each second, and a partial second is left out of the series', async () => {
    const { read, seconds } = await measure(
      { ...RANDOM_READS, rateLimit: { unit: 'ios', perSecond: 100 } },
      3.5,
    );
    expect([seconds, read.ios, read.series.ios]).toEqual([3.5, 350, [100, 100, 100]]);
  });

  test('think time follows each burst', async () => {
    const { read } = await measure({ ...RANDOM_READS, think: { seconds: 1, burstIos: 10 }, threads: 2 }, 4.5);
    expect(read.ios).toBe(5 * 20);
  });

  test('Poisson arrivals beyond what the drive can do wait, and the wait is latency', async () => {
    const workload = { ...RANDOM_READS, arrivals: 'poisson', rateLimit: { unit: 'ios', perSecond: 2000 } };
    const { read } = await measure(workload, 10, { options: 'iops=1000' });
    expect(offBy(read.latency.maxNs, 5e9)).toBeLessThan(0.05);
  });

  test('a byte limit ends the phase, with a flush after every so many writes', async () => {
    const stream = await measure({ ...RANDOM_WRITES, ioLimitBytes: 4 * MIB, flushEveryWrites: 16 }, Infinity);
    expect(stream).toMatchObject({ write: { ios: 1024, bytes: 4 * MIB }, flushes: 64, read: undefined });
  });

  test('a trace is issued in order and on time, across its batches', async () => {
    const trace = ['write', 'read', 'flush', 'trim', 'write'].map((operation, index) => ({
      timeNs: index * 0.7e9,
      operation,
      offsetBytes: operation === 'flush' ? 0 : index * MIB,
      lengthBytes: operation === 'flush' ? 0 : 8192,
    }));
    async function* batches() {
      yield* [trace.slice(0, 2), [], trace.slice(2)];
    }
    const recorded = [];
    const job = {
      feed: { batches: batches(), keepTiming: true },
      record: (batch) => recorded.push(...batch),
    };
    const stream = await measure(RANDOM_READS, Infinity, { job });
    expect(recorded).toEqual(trace);
    expect(stream).toMatchObject({ write: { ios: 2 }, trim: { ios: 1 }, flushes: 1, lag: { maxSeconds: 0 } });
    expect(stream.seconds).toBeCloseTo(2.8, 2);
  });

  test('the final pass checks each written block once', async () => {
    const workload = { ...SEQUENTIAL_WRITES, verify: true, ioLimitBytes: 100 * MIB };
    const active = await (await simulate('capacity=64M', [workload])).start();
    await active.hold({ seconds: Infinity });
    expect(await active.verifyWritten()).toEqual([64 * MIB]);
  });
});

describe('phases', () => {
  test('a second measurement holds only its own I/Os', async () => {
    const active = await (await simulate('capacity=64M', [RANDOM_READS])).start();
    const [first, second] = [await active.measure({ seconds: 2 }), await active.measure({ seconds: 1 })];
    const [{ ios, latency }, earlier] = [second.streams[0].read, first.streams[0].read];
    expect(earlier.ios + ios).toBe(active.progress().jobs[0].read.ios);
    expect(latency.histogram.counts.reduce((sum, count) => sum + count)).toBe(ios);
  });

  test('an endless phase lets a timer interrupt it', async () => {
    const { start, controller } = await simulate('capacity=64M', [RANDOM_READS]);
    setTimeout(() => controller.abort(new Error('interrupted')), 10);
    await expect((await start()).hold({ seconds: Infinity })).rejects.toThrow('interrupted');
  });

  test('a sleep takes virtual time: moved by a load, or else at once', async () => {
    const { start, clock } = await simulate('capacity=64M,speed=0.01', [RANDOM_READS]);
    await clock.sleep(86_400);
    const active = await start();
    const woken = clock.sleep(5).then(() => clock.seconds());
    await active.hold({ seconds: 20 });
    expect([await woken, clock.seconds()]).toEqual([86_405, 86_420]);
  });

  test('a purge makes the drive fresh again', async () => {
    const { start, device } = await simulate('capacity=64M,speed=0.01', [RANDOM_WRITES], { fill: true });
    await device.purge();
    expect((await runFor(0.9, await start(), device)).waf).toBe(1);
  });
});

describe('faults', () => {
  test.each(FAULT_CAUSES)('%s strikes in the chosen measurement only', async (cause) => {
    const options = `capacity=16M,speed=0.01,fault=${cause},faultIn=2,faultAt=1.5s`;
    const { start } = await simulate(options, [{ ...RANDOM_WRITES, verify: true }]);
    const run = async () => {
      const active = await start();
      await active.measure({ seconds: 3 });
      return active.verifyWritten();
    };
    await run();
    const details = { cause, stream: 'stream 1', offsetBytes: expect.any(Number) };
    await expect(run()).rejects.toMatchObject({ name: 'IoFault', details });
    if (cause === 'device-vanished') await expect(run()).rejects.toMatchObject({ details: { cause } });
    else await run();
  });

  test('a read finds damage before the final pass', async () => {
    const workload = { ...RANDOM_WRITES, writePercentage: 50, verify: true };
    const failure = measure(workload, 60, { options: 'fault=verify-stale' });
    await expect(failure).rejects.toThrow('stale');
  });
});
