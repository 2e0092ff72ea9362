// The platform for macOS and FreeBSD, given the numbers of whichever Unix runs the test.
import { expect, test } from 'vitest';
import { FLUSH, Request } from '../../../src/engine/native/backend.js';
import { createPortablePlatform } from '../../../src/engine/native/portable/platform.js';
import { UNIX_SYSTEMS } from '../../../src/engine/native/portable/systems.js';
import { READ, WRITE } from '../../../src/engine/requests/request-source.js';
import { guardedFile, randomWrites, writtenBlocks } from '../../support/generator-loads.js';

const facts = UNIX_SYSTEMS[process.platform];

function rig(access) {
  const platform = createPortablePlatform(facts);
  const target = guardedFile([randomWrites()]);
  const { region } = target.jobs[0];
  const file = platform.open({ region, access, direct: facts.apple, random: true, writeThrough: false });
  const [memory, request] = [platform.allocate(8192), new Request(0, 0)];
  const backend = platform.backends[0].create({ requests: [request], files: [file], memories: [memory] });
  function perform(operation, offsetBytes, memoryOffsetBytes = 0) {
    Object.assign(request, { operation, offsetBytes, memoryOffsetBytes, lengthBytes: 4096 });
    backend.queue(request);
    backend.exchange(0);
    return backend.reap().result;
  }
  function close() {
    file.close();
    platform.free(memory);
  }
  return { platform, target, region, file, memory, backend, perform, close };
}

test.skipIf(!facts)('writes, flushes, evicts and reads back a block', () => {
  const { platform, target, region, file, memory, perform, close } = rig('write');
  memory.words.fill(0x1234_5678, 0, 1024);
  expect([perform(WRITE, region.offsetBytes + 8192), perform(FLUSH, 0)]).toEqual([4096, 4096]);
  platform.evict(file);
  expect([perform(READ, region.offsetBytes + 8192, 4096), perform(READ, 2 ** 40)]).toEqual([4096, 0]);
  expect(new Set(memory.words)).toEqual(new Set([0x1234_5678]));
  expect([writtenBlocks(target.regionBytes(0)), target.damage()]).toEqual([[8192], []]);
  close();
});

test.skipIf(!facts)('explains an I/O that fails, and sleeps by its clock when idle', () => {
  const { platform, backend, perform, close } = rig('read');
  expect(platform.explainError(-perform(WRITE, 0)).text).toBe('bad file descriptor (EBADF)');
  const startMs = performance.now();
  const clock = platform.createClock(platform.monotonicSeconds());
  const startNs = clock.nowNs;
  backend.exchange(20e6);
  clock.read();
  expect((clock.nowNs - startNs) / 1e6).toBeGreaterThanOrEqual(20);
  expect((clock.nowNs - startNs) / 1e6).toBeLessThanOrEqual(performance.now() - startMs);
  close();
});
