import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { sum } from 'simple-statistics';
import { expect, test } from 'vitest';
import { createNativeEngine } from '../../../src/engine/native/engine.js';
import { Interrupted } from '../../../src/model/errors.js';
import { KIB, MIB } from '../../../src/model/units.js';
import { randomWrites, writtenBlocks } from '../../support/generator-loads.js';
import { isLinux } from '../../support/needs.js';
import { fileFor, hasBackend, procField, runToEnd, start } from './support.js';

const fill = { accessPattern: 'sequential', queueDepth: 1, ioLimitBytes: MIB };
const slow = { queueDepth: 1, rateLimit: { unit: 'ios', perSecond: 500 } };
const queues = hasBackend('io_uring') || hasBackend('aio');

test.skipIf(!queues)('64 streams each keep to their own region and their own count', async () => {
  const streams = Array.from({ length: 64 }, (_, index) => ({ ...fill, ioLimitBytes: (index + 1) * 4096 }));
  const file = fileFor(streams, { lengthBytes: 256 * KIB });
  const counts = streams.map((_, index) => index + 1);
  expect((await runToEnd(file)).streams.map(({ write }) => write.ios)).toEqual(counts);
  expect([0, 31, 63].map((index) => writtenBlocks(file.regionBytes(index)).length)).toEqual([1, 32, 64]);
  expect(file.damage()).toEqual([]);
});

test('compressibility and dedupePercentage show in the bytes written', async () => {
  const file = fileFor([
    { ...fill, compressibility: 60 },
    { ...fill, dedupePercentage: 50 },
  ]);
  await runToEnd(file);
  expect(gzipSync(file.regionBytes(0)).length / MIB).toBeCloseTo(0.4, 1);
  const bytes = file.regionBytes(1);
  const distinct = new Set(
    writtenBlocks(bytes).map((offset) => bytes.toString('hex', offset, offset + 4096)),
  );
  // The data is not seeded. This is six standard deviations.
  expect(Math.abs(distinct.size - 128)).toBeLessThan(48);
});

test('I/O goes on between phases, and a measurement counts only its own', async () => {
  const load = await start(fileFor([slow]));
  const held = await load.hold({ seconds: 0.1 });
  await expect
    .poll(() => load.progress().jobs[0].write.ios, { timeout: 10_000 })
    .toBeGreaterThan(held.jobs[0].write.ios + 50);
  const before = load.progress().jobs[0].write.ios;
  const [{ write, seconds }] = (await load.measure({ seconds: 0.5 })).streams;
  expect(seconds).toBeCloseTo(0.5, 1);
  expect(write.ios).toBeLessThanOrEqual(Math.min(256, load.progress().jobs[0].write.ios - before));
  expect(sum(write.latency.histogram.counts)).toBe(write.ios);
});

test.skipIf(!isLinux)(
  "threads are pinned before any I/O, and a stream's cpus come before the run's",
  async () => {
    const own = procField('/proc/self/status', 'Cpus_allowed_list').split(/\D/).map(Number);
    const [first, last] = [own[0], own.at(-1)];
    const earlier = readdirSync('/proc/self/task');
    const load = await start(fileFor([{ ...slow, cpus: [first] }, slow]), { cpus: [last] });
    const allowed = readdirSync('/proc/self/task')
      .filter(
        (id) =>
          !earlier.includes(id) && !procField(`/proc/self/task/${id}/status`, 'Name').startsWith('iou-'),
      )
      .map((id) => procField(`/proc/self/task/${id}/status`, 'Cpus_allowed_list'));
    expect(allowed.sort()).toEqual([first, last].map(String).sort());
    expect(load.progress().jobs.map(({ write }) => write.ios)).toEqual([0, 0]);
  },
);

test('a thread that dies fails the test', async () => {
  const spawned = once(process, 'worker');
  const load = await start(fileFor([slow]));
  const [worker] = await spawned;
  const measuring = load.measure({ seconds: 30 });
  void worker.terminate();
  await expect(measuring).rejects.toMatchObject({ details: { cause: 'worker-died', stream: 'stream 1' } });
});

test('an interrupt ends the phase, and no I/O follows', async () => {
  const controller = new AbortController();
  const load = await start(fileFor([slow]), { signal: controller.signal });
  const reason = new Interrupted('Interrupted.');
  setTimeout(() => controller.abort(reason), 50);
  await expect(load.measure({ seconds: Infinity })).rejects.toBe(reason);
  await expect.poll(() => load.ended, { timeout: 10_000 }).toBe(true);
});

test('a target that has gone, or is too short, is not created or grown', async () => {
  const file = fileFor([slow]);
  file.jobs[0].region.lengthBytes *= 2;
  await expect(start(file)).rejects.toThrow('has shrunk');
  expect(file.damage()).toEqual([]);
  rmSync(file.path);
  await expect(start(file)).rejects.toMatchObject({ details: { cause: 'device-vanished' } });
  expect(readdirSync(file.directory)).toEqual([]);
});

test('a fed I/O outside the region is never issued', async () => {
  const file = fileFor([{ queueDepth: 1 }]);
  const batches = (async function* () {
    yield [{ timeNs: 0, operation: 'write', offsetBytes: MIB - 512, lengthBytes: 4096 }];
  })();
  file.jobs[0].feed = { batches, keepTiming: false };
  await expect(runToEnd(file)).rejects.toThrow('does not fit a range of 1048576 bytes');
  expect(file.damage()).toEqual([]);
});

test.each([
  [{ queueDepth: 257 }, {}, 'runs at most 256, not 257'],
  [
    { queueDepth: 32 },
    { together: Array(9).fill(randomWrites({ queueDepth: 32 })) },
    'not 288; lower queueDepth, which adds up over the streams',
  ],
  [{ cpus: [8000] }, {}, 'CPU 8000 is not available'],
  [{ verify: true, writePercentage: 0 }, {}, 'this one writes nothing'],
  [{ verify: true, dedupePercentage: 10 }, {}, 'verify makes every block unique'],
])('%j is refused at plan time on the sync backend', (settings, use, words) => {
  const { refusals } = createNativeEngine({ backend: 'sync' }).limitations(randomWrites(settings), {
    kind: 'file',
    replay: false,
    ...use,
  });
  expect(refusals).toEqual([expect.stringContaining(words)]);
});
