import { expect, test } from 'vitest';
import { cpuMask } from '../../../src/engine/native/linux/platform.js';
import { planThreads } from '../../../src/engine/native/thread-plan.js';
import { randomWrites } from '../../support/generator-loads.js';

const plan = (streams, machine, synchronous = false) =>
  planThreads(
    streams.map(({ feed, ...settings }) => ({ workload: randomWrites(settings), feed })),
    machine,
    synchronous,
  );
const depths = (threads) => threads.map(({ lanes }) => lanes.map(({ depth }) => depth));

test.each([
  [{ queueDepth: 1 }, [[1]]],
  [{ queueDepth: 33 }, [[11], [11], [11]]],
  [{ queueDepth: 2048 }, [[512], [512], [512], [512]]],
  [{ queueDepth: 7, threads: 2 }, [[4], [3]]],
  [{ queueDepth: 64, accessPattern: 'sequential', blockSizeBytes: 2 ** 17 }, [[64]]],
  [{ queueDepth: 64, feed: {} }, [[64]]],
])('on four cores, %j is shared out as %j', (stream, expected) => {
  expect(depths(plan([stream], { cores: 4 }))).toEqual(expected);
});

test('the sync backend has a thread for each I/O in flight, and one for a replay', () => {
  expect(depths(plan([{ queueDepth: 3 }], { cores: 1 }, true))).toEqual([[1], [1], [1]]);
  expect(depths(plan([{ queueDepth: 256, feed: {} }], { cores: 1 }, true))).toEqual([[1]]);
});

test.each([
  [2, 2],
  [384, 256],
])('64 streams on %d cores take %d threads', (cores, count) => {
  const threads = plan(new Array(64).fill({ queueDepth: 128 }), { cores });
  expect(threads).toHaveLength(count);
  expect(new Set(depths(threads).map((own) => own.reduce((a, b) => a + b)))).toEqual(new Set([8192 / count]));
});

test('named CPUs are taken in turn, and preferred ones are left to the scheduler', () => {
  const cpus = (machine) => plan([{ threads: 3 }], { cores: 256, ...machine }).map((thread) => thread.cpus);
  expect(cpus({ cpus: [70, 200] })).toEqual([[70], [200], [70]]);
  expect(cpus({ preferredCpus: [0, 2] })).toEqual(new Array(3).fill([0, 2]));
});

test('a CPU mask reaches beyond 64 and 1024 CPUs', () => {
  const words = new BigUint64Array(cpuMask([3, 64, 191, 1025]).buffer);
  expect([words[0], words[1], words[2], words[16]]).toEqual([8n, 1n, 2n ** 63n, 2n]);
});
