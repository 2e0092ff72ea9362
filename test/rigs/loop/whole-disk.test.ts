import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { planOf, storedTests } from '../../support/recipes.js';
import { hasLoops, loopDisk, mountsOf, startRun } from './loop.js';

const STREAM =
  "{ writePercentage: 50, accessPattern: 'random', blockSize: '4K', queueDepth: 4, verify: true, count: 3 }";
const THREE_STREAMS = `{ description: 'three', runTime: 0.2, streams: [${STREAM}] }`;
const counter = (disk, field) =>
  Number(
    readFileSync(`/sys/block/${disk.slice(5)}/stat`, 'utf8')
      .trim()
      .split(/\s+/)[field],
  );
const discardedBytes = (disk) => counter(disk, 13) * 512;

async function completed({ child, directory }) {
  const { exitCode, stderr } = await child;
  expect(exitCode, stderr).toBe(0);
  return storedTests(directory);
}

describe.skipIf(!hasLoops)('a whole disk', () => {
  test('raw: an SSD is purged and filled twice for each test, and only its active range is written', async () => {
    const { disk, image } = await loopDisk(Buffer.alloc(24 * MIB, 'old data'));
    const before = discardedBytes(disk);
    const body = `await test({ ...w, description: 'one' }); await test({ ...${THREE_STREAMS}, percentUsed: 50 });`;
    const flags = ['--raw-disk', '--target-type', 'ssd', '--active-range', '50'];
    const prepared = { status: 'complete', purge: { method: 'discard' }, fillPasses: 2 };
    expect(await completed(startRun(body, disk, flags))).toMatchObject([
      { ...prepared, partitionBytes: 12 * MIB },
      { ...prepared, partitionBytes: 6 * MIB, streams: [{}, {}, {}] },
    ]);
    expect(discardedBytes(disk) - before).toBe(2 * 24 * MIB);
    const bytes = readFileSync(image);
    expect(bytes.subarray(0, 6 * MIB).includes(Buffer.alloc(512))).toBe(false);
    expect(bytes.subarray(6 * MIB).equals(Buffer.alloc(18 * MIB))).toBe(true);
  });

  test('raw: a hard disk is purged and filled once, and a test below its sector size stays empty', async () => {
    const { disk } = await loopDisk(12 * MIB, '--sector-size=4096');
    const before = discardedBytes(disk);
    const body = `await test({ ...w, description: 'one' }); await test({ ...r, description: 'small', blockSize: 512 }); await test(${THREE_STREAMS});`;
    const tests = await completed(startRun(body, disk, ['--raw-disk', '--target-type', 'hdd']));
    expect(tests.map(({ status, fillPasses }) => [status, fillPasses])).toEqual([
      ['complete', 1],
      ['skipped', undefined],
      ['complete', 0],
    ]);
    expect(discardedBytes(disk) - before).toBe(12 * MIB);
  });

  test.each([
    ['ext4', 64],
    ['xfs', 640],
  ])('%s: a partition is mounted privately, split evenly, and unmounted', async (filesystem, mebibytes) => {
    const { disk } = await loopDisk(mebibytes * MIB);
    const look = `findmnt -nro FSTYPE,TARGET ${disk}p1 > seen; blockdev --getsize64 ${disk}p1 >> seen; stat -c %a /run/drivescore >> seen; stat -c %s $(findmnt -no TARGET ${disk}p1)/*.data >> seen`;
    const step = `await test({ ...${THREE_STREAMS}, percentUsed: 50 });`;
    const flags = ['--filesystem', filesystem, '--target-type', 'ssd', '--active-range', '20'];
    const run = startRun(`${step} await exec({ description: 'look', command: '${look}' });`, disk, flags);
    const [result] = await completed(run);
    expect(result).toMatchObject({ status: 'complete', fillPasses: 2, streams: [{}, {}, {}] });
    const [mounted, partitionBytes, mode, ...sizes] = readFileSync(join(run.cwd, 'seen'), 'utf8')
      .trim()
      .split('\n');
    expect(mounted).toMatch(new RegExp(`^${filesystem} /run/drivescore/`));
    expect([Number(partitionBytes), mode]).toEqual([(mebibytes / 2) * MIB, '700']);
    expect(sizes.map(Number)).toEqual(Array(3).fill(result.partitionBytes / 3));
    expect(result.partitionBytes / partitionBytes).toBeGreaterThan(0.12);
    expect(result.partitionBytes / partitionBytes).toBeLessThan(0.2);
    expect(mountsOf(disk)).toEqual([]);
  });

  test('a filesystem that someone unmounts is made again, and no test lands in the empty mount point', async () => {
    const { disk } = await loopDisk(32 * MIB);
    const body = `await test({ ...r, description: 'a' }); await exec({ description: 'unmount', command: 'umount ${disk}p1' }); await test({ ...r, description: 'b' });`;
    const tests = await completed(startRun(body, disk, ['--target-type', 'hdd']));
    expect(tests.map(({ fillPasses }) => fillPasses)).toEqual([1, 1]);
  });

  test('a partition too small for its filesystem is found in the plan', async () => {
    const { disk } = await loopDisk(400 * MIB);
    await expect(
      planOf("await test({ ...r, description: 'a', percentUsed: 50 });", { target: disk, filesystem: 'xfs' }),
    ).rejects.toThrow('xfs needs 300 MiB, and would get 200 MiB');
  });
});
