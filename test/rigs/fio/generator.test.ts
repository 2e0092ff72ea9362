import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { createFioEngine } from '../../../src/engine/fio/engine.js';
import { Interrupted } from '../../../src/model/errors.js';
import { streamFigures } from '../../../src/model/results/figures.js';
import { streamResultSchema } from '../../../src/model/results/stream-result.js';
import { parseBlockSize, parseDistribution } from '../../../src/model/workload/spelling.js';
import { descendantsOf } from '../../../src/system/process-tree.js';
import { expectWithin } from '../../support/closeness.js';
import { guardedFile, randomWrites, startLoad, writtenBlocks } from '../../support/generator-loads.js';
import { hasTools, isLinux } from '../../support/needs.js';

const KIB = 1024;
const start = (target, options = {}) => startLoad(createFioEngine, target, options);
const iops = (perSecond) => ({ rateLimit: { unit: 'ios', perSecond } });
const sequential = (settings) => randomWrites({ accessPattern: 'sequential', ...settings });
const ourFio = () =>
  descendantsOf(process.pid).filter((pid) => readFileSync(`/proc/${pid}/comm`, 'latin1') === 'fio\n');

describe.skipIf(!isLinux || !hasTools('fio'))('real fio as the generator', () => {
  test('rate limits, mixes and think time come out as asked, with a row and a series for each stream', async () => {
    const target = guardedFile([
      sequential({ blockSizeBytes: 128 * KIB, rateLimit: { unit: 'bytes', perSecond: 20e6 } }),
      randomWrites({ writePercentage: 30, threads: 3, ...iops(1000) }),
      randomWrites({ ...parseBlockSize('4K/50:12K/50'), ...iops(500) }),
      randomWrites({ arrivals: 'poisson', ...iops(1000) }),
      randomWrites({ queueDepth: 1, think: { seconds: 0.1, burstIos: 10 } }),
    ]);
    const load = await start(target);
    const ticks = [];
    await load.hold({ seconds: 0.5 });
    const { streams, generator } = await load.measure({
      seconds: 4,
      onTick: ({ seconds }) => void ticks.push(seconds),
    });
    const [log, index, split, poisson, thinking] = streams.map((stream) =>
      streamFigures([streamResultSchema.parse(stream)]),
    );

    expect(generator).toMatchObject({ name: 'fio', version: expect.stringMatching(/^3\./) });
    expect(ticks.length).toBeGreaterThanOrEqual(4);
    expect(streams.map(({ name }) => name)).toEqual(target.jobs.map(({ name }) => name));
    expectWithin(log['MB/sec Total'], 20, 0.05);
    expectWithin(index['IOPS Read'], 700, 0.1);
    expectWithin(index['IOPS Write'], 300, 0.1);
    expectWithin(split['IOPS Total'], 500, 0.1);
    expectWithin(split['MB/sec Total'], 4.096, 0.05);
    expectWithin(poisson['IOPS Total'], 1000, 0.1);
    expectWithin(thinking['IOPS Total'], 100, 0.25);
    expectWithin(streams[1].read.series.ios[1], 700, 0.3);
    expect(streamFigures(streams)['2-nines Percentile Total']).toBeGreaterThan(0);
    expect(readdirSync(target.directory).sort()).toEqual([
      '0001-test.test.fio',
      '0001-test.test.fio.json',
      '0001-test.warmup.fio',
      '0001-test.warmup.fio.json',
      'target.dat',
    ]);
  });

  test.each(['io_uring', 'aio', 'sync'])('no workload writes outside its region on %s', async (backend) => {
    const spread = (text) => randomWrites({ distribution: parseDistribution(text) });
    const target = guardedFile(
      [
        sequential({ blockSizeBytes: 48 * KIB }),
        sequential({ blockSizeBytes: 48 * KIB, threads: 3 }),
        sequential({ blockSizeBytes: 48 * KIB, strideBytes: 100 * KIB }),
        sequential({ blockSizeBytes: 8 * KIB, strideBytes: 64 * KIB, writePercentage: 50 }),
        sequential({ ...parseBlockSize('4K-124K'), alignmentBytes: 4 * KIB }),
        randomWrites({ blockSizeBytes: 64 * KIB, alignmentBytes: 4 * KIB }),
        randomWrites({ blockSizeBytes: 64 * KIB, alignmentBytes: 4 * KIB, percentRandom: 30 }),
        randomWrites({ ...parseBlockSize('4K/10:120K/90'), alignmentBytes: 4 * KIB }),
        randomWrites({ ...parseBlockSize('4K,64K'), alignmentBytes: 4 * KIB, writePercentage: 50 }),
        randomWrites({ flushEveryWrites: 100, writeThrough: true }),
        ...[
          'no-repeat',
          'zipf:1.2',
          'zipf:0.8:0.99',
          'pareto:0.2',
          'normal:20',
          'zoned:60/10:30/20:8/30:2/40',
        ].map(spread),
      ].map((workload) => ({ ...workload, rateLimit: { unit: 'ios', perSecond: 1500 } })),
    );
    const { streams } = await (await start(target, { backend })).measure({ seconds: 1.5 });
    expect(target.damage()).toEqual([]);
    expect(streams.map(({ write }) => write.ios > 20)).not.toContain(false);
  });

  test('strides, zones, no-repeat, ioSize and the data policy show in the file', async () => {
    const once = { ioLimitBytes: 1024 * KIB };
    const target = guardedFile([
      sequential({ strideBytes: 256 * KIB, ioLimitBytes: 16 * KIB }),
      randomWrites({ distribution: parseDistribution('zoned:0/75:100/25'), ...once }),
      randomWrites({ distribution: parseDistribution('no-repeat'), ...once }),
      sequential({ compressibility: 50, ...once }),
      sequential({ dedupePercentage: 50, queueDepth: 1, ...once }),
    ]);
    const load = await start(target);
    const { streams } = await load.measure({ seconds: Infinity });
    const packed = (index) => deflateSync(target.regionBytes(index)).length / (1024 * KIB);
    const distinctBlocks = (bytes) =>
      new Set(writtenBlocks(bytes).map((offset) => bytes.toString('hex', offset, offset + 4096))).size;

    expect(load.progress().done).toBe(true);
    expect(streams[2].write.bytes).toBe(1024 * KIB);
    expect(writtenBlocks(target.regionBytes(0))).toEqual([0, 256 * KIB, 512 * KIB, 768 * KIB]);
    expect(writtenBlocks(target.regionBytes(1))[0]).toBeGreaterThanOrEqual(764 * KIB);
    expect(distinctBlocks(target.regionBytes(2))).toBe(256);
    expectWithin(packed(2), 1, 0.01);
    expectWithin(packed(3), 0.5, 0.05);
    expectWithin(distinctBlocks(target.regionBytes(4)), 128, 0.25);
  });

  test.each(['a:b.dat', 'a;b #c.dat', '${HOME}$ncpus.dat', 'a\n[more]\nsize=1m', 'é\\x '])(
    'the file %j is the only one touched',
    async (fileName) => {
      const target = guardedFile([sequential({ ioLimitBytes: 8 * KIB })], { fileName });
      target.jobs[0].name = 'x]\nfilename=other.dat';
      await (await start(target)).measure({ seconds: Infinity });
      expect(writtenBlocks(target.regionBytes(0))).toEqual([0, 4096]);
      expect(readdirSync(target.directory).filter((name) => !name.startsWith('0001-test.'))).toEqual([
        fileName,
      ]);
    },
  );

  test.each(['sequential', 'random'])(
    '%s writes are read back, and a flipped bit is named with its offset',
    async (accessPattern) => {
      const target = guardedFile([
        randomWrites({ writePercentage: 0, ...iops(100) }),
        randomWrites({ accessPattern, verify: true, ...iops(200) }),
      ]);
      const load = await start(target);
      const { streams } = await load.measure({ seconds: 1 });
      expect(await load.verifyWritten()).toEqual([0, streams[1].write.bytes]);

      const offsetBytes = target.jobs[1].region.offsetBytes + writtenBlocks(target.regionBytes(1))[7];
      const bytes = readFileSync(target.path);
      bytes[offsetBytes + 2000] ^= 1;
      writeFileSync(target.path, bytes);
      await expect(load.verifyWritten()).rejects.toMatchObject({
        details: { cause: 'verify-corrupt', stream: 'stream 2', offsetBytes },
      });
    },
  );

  test.each([
    ['random', 3, 0],
    ['random', 0.3, 0.3],
    ['zipf:0.9', 3, 0],
  ])(
    '%s writes of %s ranges, after %s of warm-up: damage to any written block is found',
    async (spelling, ranges, warm) => {
      const spread = spelling === 'random' ? {} : { distribution: parseDistribution(spelling) };
      const target = guardedFile([randomWrites({ ...spread, verify: true })]);
      const [{ region, workload }] = target.jobs;
      Object.assign(region, { lengthBytes: 20 * 4096 });
      workload.ioLimitBytes = ranges * region.lengthBytes;
      const load = await start(target);
      if (warm) await load.hold({ seconds: 5 });
      await load.measure({ seconds: 5 });
      const [coveredBytes = 0] = await load.verifyWritten();
      const sound = readFileSync(target.path);
      const blocks = writtenBlocks(target.regionBytes(0));
      expect(coveredBytes).toBeLessThanOrEqual(4096 * blocks.length);
      expect(blocks.length).toBeGreaterThan(6);
      for (const block of blocks) {
        const damaged = Buffer.from(sound);
        damaged[region.offsetBytes + block + 2000] ^= 1;
        writeFileSync(target.path, damaged);
        await expect(load.verifyWritten()).rejects.toMatchObject({ details: { cause: 'verify-corrupt' } });
      }
    },
  );

  test('the test does not repeat the offsets of the warm-up', async () => {
    const target = guardedFile([randomWrites({ ioLimitBytes: 40 * KIB })]);
    const load = await start(target);
    await load.hold({ seconds: 5 });
    await load.measure({ seconds: 5 });
    expect(writtenBlocks(target.regionBytes(0)).length).toBeGreaterThan(15);
  });

  test('a phase that onTick ends still gives its figures', async () => {
    const load = await start(guardedFile([randomWrites(iops(500))]));
    const { streams } = await load.measure({ seconds: Infinity, onTick: ({ seconds }) => seconds > 2.5 });
    expectWithin(streamFigures(streams)['IOPS Total'], 500, 0.1);
  });

  test.each([
    ['SIGKILL', 'generator-failed', /killed by SIGKILL/],
    ['SIGTERM', 'generator-failed', /stopped by a signal/],
    ['SIGSTOP', 'generator-hung', /completed no I\/O for/],
  ])('fio that gets %s fails the test as %s, and is gone', async (signal, cause, message) => {
    const load = await start(guardedFile([randomWrites(iops(100))]), { hangSeconds: 5 });
    const onTick = vi.fn(() => void (onTick.mock.calls.length === 2 && process.kill(ourFio()[0], signal)));
    await expect(load.measure({ seconds: 60, onTick })).rejects.toMatchObject({
      details: { cause },
      message: expect.stringMatching(message),
    });
    expect(ourFio()).toEqual([]);
  });

  test('a slow fio is not taken for a hung one', async () => {
    const load = await start(guardedFile([randomWrites({ queueDepth: 1, ...iops(2) })]), { hangSeconds: 4 });
    const { streams } = await load.measure({ seconds: 6 });
    expectWithin(streams[0].write.ios, 12, 0.2);
  });

  test('a file that shrinks under fio, or before it, is a fault', async () => {
    const target = guardedFile([randomWrites({ writePercentage: 0, ...iops(100) })]);
    const load = await start(target);
    const onTick = ({ seconds }) => void (seconds > 1.5 && truncateSync(target.path, 0));
    await expect(load.measure({ seconds: 3, onTick })).rejects.toMatchObject({
      details: { cause: 'short-io', stream: 'stream 1' },
    });
    await expect(load.measure({ seconds: 1 })).rejects.toMatchObject({
      details: { cause: 'device-vanished' },
    });
  });

  test("an interrupt rejects with the signal's reason", async () => {
    const [controller, reason] = [new AbortController(), new Interrupted('Interrupted.')];
    const load = await start(guardedFile([randomWrites(iops(100))]), { signal: controller.signal });
    await expect(load.hold({ seconds: 60, onTick: () => controller.abort(reason) })).rejects.toBe(reason);
    expect(ourFio()).toEqual([]);
  });

  test('allowed extra arguments reach the job file', async () => {
    const target = guardedFile([sequential({ ioLimitBytes: 8 * KIB })]);
    await (
      await start(target, { extraArguments: ['--iodepth_batch_submit=4', '--invalidate'], cpus: [0] })
    ).measure({ seconds: 5 });
    expect(readFileSync(join(target.directory, '0001-test.test.fio'), 'utf8')).toMatch(
      /\niodepth_batch_submit=4\ninvalidate=1\n[^]*\ncpus_allowed=0\n/,
    );
  });
});
