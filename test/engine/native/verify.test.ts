import { describe, expect, test } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { parseBlockSize } from '../../../src/model/workload/spelling.js';
import { fileFor, overwrite, recordingOf, start } from './support.js';

const block = (bytes, index) => Buffer.from(bytes.subarray(index * 4096, (index + 1) * 4096));
const fill = { verify: true, accessPattern: 'sequential', queueDepth: 1, ioLimitBytes: MIB };

/** Gives a function that runs the final pass with one block replaced. */
async function written(file, prepare = (load) => load.hold({ seconds: Infinity })) {
  const load = await start(file);
  await prepare(load);
  const { offsetBytes } = file.jobs[0].region;
  return async (index, bytes) => {
    const good = block(file.regionBytes(0), index);
    overwrite(file.path, offsetBytes + index * 4096, bytes);
    const error = await load.verifyWritten().catch((fault) => fault);
    overwrite(file.path, offsetBytes + index * 4096, good);
    expect(error.details).toMatchObject({ stream: 'stream 1', offsetBytes: offsetBytes + index * 4096 });
    return `${error.details.cause}: ${error.message.replace(/.* is /, '')}`;
  };
}

describe('the final pass', () => {
  test('names a flipped bit and a swapped block', async () => {
    const file = fileFor([fill]);
    const findingWith = await written(file);
    const flipped = block(file.regionBytes(0), 9);
    flipped[4095] ^= 0x80;
    expect(await findingWith(9, flipped)).toBe('verify-corrupt: corrupt: its checksum does not match.');
    expect(await findingWith(255, block(file.regionBytes(0), 3))).toBe(
      `verify-misplaced: misplaced: it holds the block written to offset ${file.jobs[0].region.offsetBytes + 3 * 4096}.`,
    );
  });

  test("names an old block, the test's own or an earlier test's", async () => {
    const file = fileFor([fill]);
    await written(file);
    const earlier = block(file.regionBytes(0), 0);
    // Each write is followed by a pause, in which the first one's data is copied.
    Object.assign(file.jobs[0].workload, { ioLimitBytes: 8192, think: { seconds: 1, burstIos: 1 } });
    file.jobs[0].region.lengthBytes = 4096;
    let first;
    const findingWith = await written(file, async (load) => {
      while ((await load.hold({ seconds: 0.01 })).jobs[0].write.ios === 0);
      first = block(file.regionBytes(0), 0);
      await load.hold({ seconds: Infinity });
    });
    expect(await findingWith(0, first)).toBe(
      'verify-stale: stale: it holds generation 1, and 2 was written last.',
    );
    expect(await findingWith(0, earlier)).toBe('verify-stale: stale: it holds data from before this test.');
  });
});

test('a read during the test finds a damaged block', async () => {
  const file = fileFor([{ verify: true, writePercentage: 1, queueDepth: 1 }]);
  const load = await start(file);
  while ((await load.hold({ seconds: 0.05 })).jobs[0].write.ios < 100);
  overwrite(file.path, file.jobs[0].region.offsetBytes, Buffer.alloc(MIB));
  await expect(load.measure({ seconds: 30 })).rejects.toMatchObject({ details: { cause: 'verify-corrupt' } });
});

test('overlapping reads, writes and trims of many sizes on two threads raise no false alarm', async () => {
  const mix = { verify: true, writePercentage: 45, trimPercentage: 5, queueDepth: 16, threads: 2 };
  const file = fileFor([
    { ...mix, ...parseBlockSize('512-16384'), alignmentBytes: 512, ioLimitBytes: 32 * MIB },
  ]);
  const load = await start(file);
  const [{ read, verifiedBytes }] = (await load.measure({ seconds: Infinity })).streams;
  const [finalBytes] = await load.verifyWritten();
  // Nine of ten changes to a block are writes, so that many blocks hold a stamp.
  expect(verifiedBytes / read.bytes).toBeGreaterThan(0.7);
  expect(finalBytes / MIB).toBeGreaterThan(0.7);
  expect(finalBytes).toBeLessThan(MIB);
});

test.each([
  ['an entry for every block', undefined],
  ['hash tables', 512],
])('with %s, a random job that laps its range has every written block read back', async (_, memoryBytes) => {
  const file = fileFor([{ verify: true, direct: false, queueDepth: 1, ioLimitBytes: 1.5 * MIB }]);
  // A quarter of the memory is for the ledger. This holds the buffers, but not an entry for each block.
  if (memoryBytes) Object.assign(file.jobs[0].workload, { blockSizeBytes: 512, alignmentBytes: 512 });
  const blockBytes = file.jobs[0].workload.blockSizeBytes;
  const records = recordingOf(file.jobs[0]);
  const load = await start(file, { memoryBytes });
  await load.measure({ seconds: Infinity });
  const offsets = [...new Set(records.map(({ offsetBytes }) => offsetBytes))];
  expect(await load.verifyWritten()).toEqual([offsets.length * blockBytes]);
  const { region } = file.jobs[0];
  for (const offset of [offsets[0], offsets.at(-1)]) {
    const offsetBytes = region.offsetBytes + offset;
    const good = Buffer.from(file.regionBytes(0).subarray(offset + 99, offset + 100));
    overwrite(file.path, offsetBytes + 99, Buffer.of(good[0] ^ 1));
    await expect(load.verifyWritten()).rejects.toMatchObject({
      details: { cause: 'verify-corrupt', offsetBytes },
    });
    overwrite(file.path, offsetBytes + 99, good);
  }
});
