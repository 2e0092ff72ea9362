// The settings that job files bring, on a real file.
import { closeSync, ftruncateSync, openSync, readdirSync, statSync, writeSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { GIB, MIB } from '../../../src/model/units.js';
import { hasTools, isLinux } from '../../support/needs.js';
import { BACKENDS, fileFor, hasBackend, procField, runToEnd, start } from './support.js';

const inOrder = { accessPattern: 'sequential', queueDepth: 1, direct: false };

test.skipIf(!isLinux)('with invalidate, every pass of a buffered reader reaches the disk', async () => {
  const fetchedBy = async (invalidate) => {
    const file = fileFor([{ ...inOrder, writePercentage: 0, ioLimitBytes: 3 * MIB, invalidate }]);
    // A range that is the whole file shares no folio with anything.
    const { size } = statSync(file.path);
    Object.assign(file.jobs[0].region, { offsetBytes: 0, lengthBytes: size });
    file.jobs[0].workload.ioLimitBytes = 3 * size;
    file.regionBytes(0);
    const before = Number(procField('/proc/self/io', 'read_bytes'));
    await runToEnd(file);
    return (Number(procField('/proc/self/io', 'read_bytes')) - before) / size;
  };
  expect(await fetchedBy(true)).toBeGreaterThanOrEqual(3);
  expect(await fetchedBy(false)).toBeLessThan(2);
});

test.each(BACKENDS.filter(hasBackend))(
  '%s writes a pattern in blocks of 2300 bytes, and flushes once',
  async (backend) => {
    const odd = { blockSizeBytes: 2300, alignmentBytes: 2300, ioLimitBytes: 23_000, patternHex: 'abcdef' };
    const file = fileFor([{ ...inOrder, ...odd, queueDepth: 2, threads: 2, flushAtEnd: true }]);
    const [{ write, flushes }] = (await runToEnd(file, { backend })).streams;
    expect([write.ios, write.bytes, flushes]).toEqual([10, 23_000, 1]);
    const block = Buffer.alloc(2300, 'abcdef', 'hex');
    expect(
      file
        .regionBytes(0)
        .subarray(0, 23_000)
        .equals(Buffer.concat(Array(10).fill(block))),
    ).toBe(true);
    expect(file.damage()).toEqual([]);
  },
);

test.each(['io_uring', 'sync'].filter(hasBackend))('%s trims 3 GiB in one I/O', async (backend) => {
  const trim = { writePercentage: 0, trimPercentage: 100, blockSizeBytes: 3 * GIB, ioLimitBytes: 3 * GIB };
  const file = fileFor([{ ...inOrder, ...trim, alignmentBytes: 3 * GIB }]);
  const fd = openSync(file.path, 'r+');
  writeSync(fd, Buffer.alloc(4096, 1), 0, 4096, 3 * GIB - 4096);
  ftruncateSync(fd, 3 * GIB);
  closeSync(fd);
  Object.assign(file.jobs[0].region, { offsetBytes: 0, lengthBytes: 3 * GIB });
  const [result] = (await runToEnd(file, { backend })).streams;
  expect([result.trim.ios, result.trim.bytes, statSync(file.path).blocks]).toEqual([1, 3 * GIB, 0]);
});

test('a reader may share the range of a writer that verifies', async () => {
  const file = fileFor([
    { verify: true, ioLimitBytes: 4 * MIB },
    { writePercentage: 0, ioLimitBytes: 4 * MIB },
  ]);
  file.jobs[1].region = file.jobs[0].region;
  const load = await start(file);
  const { streams } = await load.measure({ seconds: Infinity });
  expect([streams[0].write.ios, streams[1].read.ios]).toEqual([1024, 1024]);
  expect((await load.verifyWritten())[0]).toBeGreaterThan(0.9 * MIB);
});

test.skipIf(!isLinux || !hasTools('ionice'))(
  'streams of different priorities get threads that have them',
  async () => {
    const earlier = readdirSync('/proc/self/task');
    const priorities = [
      { class: 'idle', level: 0 },
      { class: 'best-effort', level: 1 },
    ];
    await start(fileFor(priorities.map((priority) => ({ priority, queueDepth: 1 }))));
    const ids = readdirSync('/proc/self/task').filter(
      (id) => !earlier.includes(id) && !procField(`/proc/self/task/${id}/status`, 'Name').startsWith('iou-'),
    );
    const { stdout } = await execa('ionice', ['-p', ...ids]);
    expect(stdout.split('\n').sort()).toEqual(['best-effort: prio 1', 'idle']);
  },
);
