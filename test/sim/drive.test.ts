import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { openSimulator } from '../../src/sim/open.js';
import {
  DEVICE_OPTIONS,
  offBy,
  RANDOM_READS,
  RANDOM_WRITES,
  runFor,
  SEQUENTIAL_WRITES,
  simulate,
  writtenBytes,
} from './support.js';

const MIB = 2 ** 20;

async function bytesIn(seconds, { start }) {
  const active = await start();
  const bytes = writtenBytes(await active.hold({ seconds }));
  await active.stop();
  return bytes;
}

test('a cache takes its size at four times the speed, and empties at the speed of the flash', async () => {
  const drive = await simulate('capacity=256M,write=1MiB/s,cache=20M', [
    { ...SEQUENTIAL_WRITES, queueDepth: 1 },
  ]);
  expect(offBy(await bytesIn(15, drive), (20 + 10) * MIB)).toBeLessThan(0.02);
  await drive.clock.sleep(8.5);
  expect(offBy(await bytesIn(12, drive), (8 + 10) * MIB)).toBeLessThan(0.02);
});

test('a cache absorbs writes that are overwritten within it', async () => {
  const { device, start } = await simulate('capacity=64M,speed=0.1,cache=16M', [RANDOM_WRITES], {
    percentUsed: 2,
  });
  expect((await runFor(1, await start(), device)).waf).toBeCloseTo(1, 2);
});

test('idle time buys a burst of writes only from a drive that collects ahead', async () => {
  const gain = async (options) => {
    const workload = { ...RANDOM_WRITES, queueDepth: 1 };
    const drive = await simulate(`capacity=128M,op=0.2,write=2MB/s,${options}`, [workload], { fill: true });
    await bytesIn(400, drive);
    const before = await bytesIn(4, drive);
    await drive.clock.sleep(60);
    return (await bytesIn(4, drive)) / before;
  };
  expect(await gain('idle=10M')).toBeGreaterThan(2);
  expect(await gain('idle=0')).toBeLessThan(1.4);
});

test.each([
  ['lagging', [0, 1, 1]],
  ['lagging-nand', [599 / 600, 1, 1199 / 600]],
])('counters=%s move every ten minutes', async (kind, expectedHost) => {
  const workload = { ...SEQUENTIAL_WRITES, rateLimit: { unit: 'ios', perSecond: 1 } };
  const { device, start } = await simulate(`counters=${kind}`, [workload]);
  const active = await start();
  for (const [index, seconds] of [599, 1, 599].entries()) {
    await active.hold({ seconds });
    const { hostWritten, nandWritten } = await device.readHealth();
    expect(hostWritten.count / (600 * 128 * 1024)).toBeCloseTo(expectedHost[index], 2);
    expect(nandWritten.count / (600 * 128 * 1024)).toBeCloseTo(Math.sign(index), 2);
  }
});

test('media errors show in the health, and fail no I/O', async () => {
  const { device, start } = await simulate('speed=0.01,fault=media-errors', [RANDOM_READS]);
  expect((await device.readHealth()).faults.mediaErrors).toBe(0);
  await (await start()).measure({ seconds: 1 });
  expect((await device.readHealth()).faults.mediaErrors).toBe(12);
});

test('a stream keeps its own start and end, and its last flush counts in its time', async () => {
  const paced = { ...RANDOM_WRITES, rateLimit: { unit: 'ios', perSecond: 100 } };
  const { start } = await simulate('', [
    { ...paced, delaySeconds: 2, runSeconds: 3 },
    { ...paced, flushAtEnd: true },
    paced,
  ]);
  const [late, flushing, plain] = (await (await start()).measure({ seconds: 8 })).streams;
  expect(late.seconds).toBeCloseTo(3, 2);
  expect(late.write.series.ios).toEqual([0, 0, 100, 100, 100, 0, 0, 0]);
  expect([plain.seconds, flushing.flushes]).toEqual([8, 1]);
  expect(flushing.seconds - 8).toBeGreaterThanOrEqual(flushing.flushLatency.maxNs / 1e9);
});

test('a trim of 3 GiB is counted whole', async () => {
  const batches = Readable.from([
    [{ timeNs: 0, operation: 'trim', offsetBytes: 0, lengthBytes: 3072 * MIB }],
  ]);
  const { start } = await simulate('capacity=4G', [RANDOM_READS], { job: { feed: { batches } } });
  const [{ trim }] = (await (await start()).measure({ seconds: 1 })).streams;
  expect(trim.bytes / trim.ios).toBe(3072 * MIB);
});

test('a drive of real size has a name and a health, but cannot be run', async () => {
  const { device } = openSimulator(
    'sim:capacity=15T,model=Acme 9000,serial=A1,firmware=2.0',
    DEVICE_OPTIONS,
    1,
  );
  expect(device.identity).toMatchObject({ model: 'Acme 9000', serial: 'A1', firmware: '2.0' });
  expect((await device.readHealth()).rawCapacityBytes).toBeGreaterThan(16 * 2 ** 40);
  await expect(device.acquire()).rejects.toThrow('can be planned for, but not run');
});
