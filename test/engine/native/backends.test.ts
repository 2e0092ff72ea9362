// Each backend on a real file, judged by the kernel's counters and by what the file holds afterwards.
import { closeSync, constants, openSync, readSync, statfsSync, statSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { gzipSync } from 'node:zlib';
import { quantileSorted, sum } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { percentileNs } from '../../../src/model/results/latency.js';
import { KIB, MIB } from '../../../src/model/units.js';
import { writtenBlocks } from '../../support/generator-loads.js';
import {
  BACKENDS,
  descriptorsOf,
  fileFor,
  hasBackend,
  procField,
  recordingOf,
  runToEnd,
  start,
} from './support.js';

const TMPFS = 0x01021994;
const onDisk = statfsSync(tmpdir()).type !== TMPFS;
const kernelBytes = () =>
  ['read_bytes', 'write_bytes'].map((name) => Number(procField('/proc/self/io', name)));

for (const backend of BACKENDS) {
  describe.skipIf(!hasBackend(backend))(backend, () => {
    test.skipIf(!onDisk)("bytes agree with the kernel's counters, and stay within the region", async () => {
      const file = fileFor([{ direct: true, writePercentage: 30, queueDepth: 2, ioLimitBytes: 2 * MIB }]);
      const load = await start(file, { backend });
      const before = kernelBytes();
      const { streams, generator } = await load.measure({ seconds: Infinity });
      const [{ read, write }] = streams;
      expect(kernelBytes().map((bytes, index) => bytes - before[index])).toEqual([
        // A first write may also dirty a page or two of the filesystem's own.
        expect.closeTo(read.bytes, -4.5),
        expect.closeTo(write.bytes, -4.5),
      ]);
      expect([read.ios + write.ios, read.bytes + write.bytes]).toEqual([512, 2 * MIB]);
      expect(sum(read.latency.histogram.counts)).toBe(read.ios);
      expect(generator.backend).toBe(backend);
      expect(file.damage()).toEqual([]);
    });

    // A thread that a busy machine takes off its CPU between two I/Os really does hold less depth.
    test.skipIf(!onDisk)('IOPS times mean latency is the depth', { retry: 3 }, async () => {
      const queueDepth = backend === 'sync' ? 2 : 24;
      const file = fileFor([{ direct: true, writePercentage: 0, blockSizeBytes: 256 * KIB, queueDepth }]);
      const load = await start(file, { backend });
      await load.hold({ seconds: 0.1 });
      const [{ read, seconds }] = (await load.measure({ seconds: 1 })).streams;
      expect(Math.abs(read.latency.sumNs / 1e9 / seconds / queueDepth - 1)).toBeLessThan(0.1);
      expect(read.series).toMatchObject({ ios: [read.ios], bytes: [read.bytes] });
    });

    test('at depth 1, percentiles agree with the sorted gaps between I/Os', async () => {
      const reads = { writePercentage: 0, blockSizeBytes: MIB, queueDepth: 1, ioLimitBytes: 500 * MIB };
      const file = fileFor([reads]);
      const records = recordingOf(file.jobs[0]);
      const [{ read }] = (await runToEnd(file, { backend })).streams;
      const gaps = records.slice(1).map(({ timeNs }, index) => timeNs - records[index].timeNs);
      gaps.sort((a, b) => a - b);
      for (const percent of [10, 50, 75]) {
        expect(percentileNs(read.latency, percent) / quantileSorted(gaps, percent / 100)).toBeCloseTo(
          0.97,
          1,
        );
      }
    });

    test('two threads fill a range once, with data that neither compresses nor repeats', async () => {
      const fill = { accessPattern: 'sequential', queueDepth: 2, threads: 2, ioLimitBytes: 24 * MIB };
      const file = fileFor([{ ...fill, blockSizeBytes: 64 * KIB }], { lengthBytes: 24 * MIB });
      const [{ threads }] = (await runToEnd(file, { backend })).streams;
      const bytes = file.regionBytes(0);
      const starts = writtenBlocks(bytes).map((offset) => bytes.toString('hex', offset, offset + 64));
      expect([threads, new Set(starts).size]).toEqual([2, 6144]);
      expect(gzipSync(bytes.subarray(-2 * MIB)).length).toBeGreaterThan(2 * MIB);
    });

    test('512-byte blocks land past 2 TiB and 2^32 blocks', async () => {
      const file = fileFor([{ blockSizeBytes: 512, queueDepth: 1, ioLimitBytes: 50 * 512 }]);
      truncateSync(file.path, 2 ** 43);
      Object.assign(file.jobs[0].region, { offsetBytes: 2 ** 41, lengthBytes: 3 * 2 ** 41 });
      const records = recordingOf(file.jobs[0]);
      await runToEnd(file, { backend });
      const fd = openSync(file.path, 'r');
      const blank = records.filter(({ offsetBytes }) => {
        const block = Buffer.alloc(512);
        readSync(fd, block, 0, 512, 2 ** 41 + offsetBytes);
        return block.equals(Buffer.alloc(512));
      });
      closeSync(fd);
      expect([records.length, blank]).toEqual([50, []]);
      expect(Math.max(...records.map(({ offsetBytes }) => offsetBytes))).toBeGreaterThan(2 ** 32 * 512);
    });

    test.skipIf(!onDisk)('16 MiB blocks go direct and write-through, with flushes between them', async () => {
      const large = { blockSizeBytes: 16 * MIB, queueDepth: 1, ioLimitBytes: 32 * MIB, flushEveryWrites: 1 };
      const file = fileFor([{ ...large, direct: true, writeThrough: true }], { lengthBytes: 16 * MIB });
      const load = await start(file, { backend });
      const [fd] = descriptorsOf(file.path);
      const wanted = constants.O_DIRECT | constants.O_DSYNC;
      expect(parseInt(procField(`/proc/self/fdinfo/${fd}`, 'flags'), 8) & wanted).toBe(wanted);
      const [{ write, flushes }] = (await load.measure({ seconds: Infinity })).streams;
      await load.stop();
      expect([write.ios, flushes, writtenBlocks(file.regionBytes(0)).length]).toEqual([2, 2, 4096]);
      expect(descriptorsOf(file.path)).toEqual([]);
    });

    test('a feed is issued in order, and its trims free their blocks', async () => {
      const file = fileFor([{ queueDepth: 8 }]);
      const sent = Array.from({ length: 3000 }, (_, index) => ({
        timeNs: 0,
        operation: ['read', 'write'][index % 2],
        offsetBytes: ((index * 37) % 128) * 4096,
        lengthBytes: 4096,
      }));
      if (backend !== 'aio')
        sent.push({ timeNs: 0, operation: 'trim', offsetBytes: MIB / 2, lengthBytes: MIB / 2 });
      file.jobs[0].feed = {
        keepTiming: false,
        batches: (async function* () {
          yield* [sent.slice(0, 1000), [], sent.slice(1000)];
        })(),
      };
      const records = recordingOf(file.jobs[0]);
      const before = statSync(file.path).blocks;
      await runToEnd(file, { backend });
      expect(records.map((record) => ({ ...record, timeNs: 0 }))).toEqual(sent);
      expect((before - statSync(file.path).blocks) * 512).toBe(backend === 'aio' ? 0 : MIB / 2);
    });

    test('a file that shrinks under the test gives a short read, with its offset', async () => {
      const file = fileFor([{ writePercentage: 0, accessPattern: 'sequential', queueDepth: 1 }]);
      const load = await start(file, { backend });
      const offsetBytes = file.jobs[0].region.offsetBytes + 8192;
      truncateSync(file.path, offsetBytes + 512);
      await expect(load.measure({ seconds: 30 })).rejects.toMatchObject({
        message: expect.stringContaining(
          `at offset ${offsetBytes} of ${file.path} failed: it moved 512 of 4096 bytes`,
        ),
        details: { cause: 'short-io', stream: 'stream 1', offsetBytes },
      });
    });
  });
}
