import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { drivescore } from '../../support/cli.js';
import { untilSaid } from '../../support/processes.js';
import { storedTests } from '../../support/recipes.js';
import {
  attach,
  detach,
  digestOf,
  hasLoops,
  loopDisk,
  loopVolume,
  mountsOf,
  startRun,
  tool,
} from './loop.js';

const TWO_TESTS = `await test({ ...w, description: 'short' });
  await test({ ...w, description: 'long', runTime: process.env.LONG ? '1m' : 0.2 });`;

async function startLongRun(target, flags) {
  const run = startRun(TWO_TESTS, target, flags, { env: { LONG: '1' } });
  await untilSaid(run.child, /long \| measure/);
  return run;
}

const statusesOf = (directory) => storedTests(directory).map(({ status }) => status);

async function failureOf({ child, directory }) {
  const { exitCode, stderr } = await child;
  expect(exitCode, stderr).toBe(1);
  const { failure } = storedTests(directory).find(({ status }) => status === 'failed');
  expect(stderr).toContain(failure.message);
  expect(failure.atSeconds).toBeGreaterThan(0);
  expect(Date.parse(failure.time)).toBeLessThanOrEqual(Date.now());
  return failure;
}

describe.skipIf(!hasLoops)('recovery', () => {
  test('Ctrl-C unmounts; resume refuses another disk, and finds its own under a new name', async () => {
    const { disk, image } = await loopDisk(32 * MIB);
    const { child, directory } = await startLongRun(disk);
    expect(mountsOf(disk)).toHaveLength(1);
    child.kill('SIGINT');
    expect((await child).exitCode).toBe(130);
    expect(mountsOf(disk)).toEqual([]);

    await detach(image);
    const other = await loopDisk(Buffer.alloc(32 * MIB, 'other'));
    const before = digestOf(other.image);
    const refused = await drivescore(['resume', directory, '--yes']);
    expect([refused.exitCode, refused.stderr]).toEqual([
      2,
      expect.stringContaining('no other drive will do'),
    ]);

    // A lower number may have come free meanwhile.
    let renamed;
    while ((renamed = await attach(image)) === disk) {
      await detach(image);
      await loopDisk(MIB);
    }
    const { exitCode, stderr } = await drivescore(['resume', directory, '--yes']);
    expect([exitCode, stderr]).toEqual([0, expect.stringContaining(`Target: ${renamed} `)]);
    expect(statusesOf(directory)).toEqual(['complete', 'complete']);
    expect(digestOf(other.image)).toBe(before);
  });

  test('after SIGKILL, the next start clears the mount that was left', async () => {
    const { disk } = await loopDisk(32 * MIB);
    const { child, directory } = await startLongRun(disk);
    child.kill('SIGKILL');
    await child;
    const [[, point]] = mountsOf(disk);
    const { exitCode, stderr } = await drivescore(['resume', directory, '--yes']);
    expect(exitCode, stderr).toBe(0);
    expect(mountsOf(disk)).toEqual([]);
    expect(readdirSync('/run/drivescore').map((name) => `/run/drivescore/${name}`)).not.toContain(point);
    expect(statusesOf(directory)).toEqual(['complete', 'complete']);
  });

  test.each([
    ['raw', ['--raw-disk']],
    ['with a filesystem', []],
  ])('a disk that shrinks, %s, fails the test', async (_, flags) => {
    const { disk, image } = await loopDisk(32 * MIB);
    const run = await startLongRun(disk, flags);
    // A write between the two steps would make the image grow again.
    process.kill(run.child.pid, 'SIGSTOP');
    await expect
      .poll(() => readFileSync(`/sys/block/${basename(disk)}/inflight`, 'utf8'), { timeout: 20_000 })
      .not.toMatch(/[1-9]/);
    truncateSync(image, 16 * MIB);
    await tool('losetup', '--set-capacity', disk);
    process.kill(run.child.pid, 'SIGCONT');
    const failure = await failureOf(run);
    expect(failure).toMatchObject({
      cause: 'device-vanished',
      phase: 'measure',
      offsetBytes: expect.any(Number),
    });
    expect(failure.message).toContain(disk);
    expect(statusesOf(run.directory)).toEqual(['complete', 'failed']);
    expect(mountsOf(disk)).toEqual([]);
  });

  test('a filesystem that fills up under a sparse file fails the test at that offset', async () => {
    const { point } = await loopVolume(16 * MIB);
    const file = join(point, 'sparse.data');
    writeFileSync(file, '');
    truncateSync(file, 64 * MIB);
    const failure = await failureOf(startRun(TWO_TESTS, file));
    expect(failure).toMatchObject({ cause: 'disk-full', phase: 'fill', offsetBytes: expect.any(Number) });
    expect(failure.offsetBytes).toBeGreaterThan(8 * MIB);
  });

  test('scratch space that no longer fits fails one test, and --keep-going runs the next', async () => {
    const { point } = await loopVolume(32 * MIB);
    const body = `await exec({ description: 'crowd', command: 'fallocate -l 16M "${point}/other"' });
      await test({ ...w, description: 'all' }); await test({ ...w, description: 'part', percentUsed: 10 });`;
    const run = startRun(body, point, ['--size', '20M', '--keep-going']);
    expect(await failureOf(run)).toMatchObject({ cause: 'disk-full', phase: 'layout' });
    expect(statusesOf(run.directory)).toEqual(['failed', 'complete']);
    expect(readdirSync(point).sort()).toEqual(['lost+found', 'other']);
  });

  test('when a volume is unmounted, the drive beneath its mount point is not tested instead', async () => {
    const { point } = await loopVolume(32 * MIB);
    const body = `await test({ ...r, description: 'a' }); await exec({ description: 'unmount', command: 'umount --lazy "${point}"' });
      await test({ ...r, description: 'b' });`;
    expect(await failureOf(startRun(body, point, ['--size', '8M']))).toMatchObject({
      cause: 'device-vanished',
    });
    expect(readdirSync(point)).toEqual([]);
  });
});
