import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findDeviceAgain, openDevice } from '../../../src/device/open.js';
import { MIB } from '../../../src/model/units.js';
import { drivescore } from '../../support/cli.js';
import { isLinux } from '../../support/needs.js';
import { untilSaid } from '../../support/processes.js';
import { planOf, runOf, writeRecipe } from '../../support/recipes.js';
import { DEVICE_OPTIONS } from '../../support/recorded-machine.js';
import { scratchDirectory } from '../../support/scratch.js';

const OPTIONS = { ...DEVICE_OPTIONS, rawDisk: false };
const DATA = Buffer.alloc(2 * MIB, 'precious ');
const WRITE = "await test({ ...w, description: 'write' });";
const { signal } = new AbortController();

function userFile(content = DATA) {
  const path = join(scratchDirectory(), 'my dätä.bin');
  writeFileSync(path, content);
  return path;
}

async function acquired(target, options) {
  const device = await openDevice(target, { ...OPTIONS, ...options });
  onTestFinished(() => device.release());
  await device.acquire();
  return device;
}

const layOut = (device, streams = 1, percentUsed = 100) => device.layOut({ streams, percentUsed }, signal);

test('a missing path is an error, and nothing is created', async () => {
  const cwd = scratchDirectory();
  const { exitCode, stderr } = await drivescore(['run', '--target', 'no/such', '--yes'], { cwd });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('no/such: it does not exist')]);
  expect(readdirSync(cwd)).toEqual([]);
});

describe('a file', () => {
  test('is left as it is without a terminal or --yes', async () => {
    const [target, cwd] = [userFile(), scratchDirectory()];
    const { exitCode, stderr } = await drivescore(['run', writeRecipe(WRITE), '--target', target], { cwd });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('The contents of ')]);
    expect(readFileSync(target).equals(DATA)).toBe(true);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('is written with --yes, within --size, and keeps its length', async () => {
    const target = userFile();
    const { tests } = await runOf(WRITE, { target, yes: true, size: '1M', precondition: false });
    expect(tests).toMatchObject([{ status: 'complete', partitionBytes: MIB }]);
    const bytes = readFileSync(target);
    expect(bytes.subarray(0, MIB).includes('precious')).toBe(false);
    expect(bytes.subarray(MIB).equals(DATA.subarray(MIB))).toBe(true);
  });

  test('takes one stream, and the error says what takes several', async () => {
    const streams =
      "[{ count: 2, writePercentage: 0, accessPattern: 'random', blockSize: '4K', queueDepth: 1 }]";
    const body = `await test({ description: 'two', runTime: 1, streams: ${streams} });`;
    await expect(planOf(body, { target: userFile() })).rejects.toThrow(
      /recipe.ts:4: .*Use a directory or a disk/,
    );
  });

  test('is never grown', async () => {
    await expect(openDevice(userFile(''), OPTIONS)).rejects.toThrow('never grown');
    await expect(openDevice(userFile(), { ...OPTIONS, sizeBytes: 4 * MIB })).rejects.toThrow('never grown');
  });

  test.skipIf(!isLinux)('counts as unwritten if it has a hole', async () => {
    const [whole, sparse] = [userFile(), userFile()];
    truncateSync(sparse, 3 * MIB);
    expect((await layOut(await acquired(whole))).contents).toBe('existing');
    expect((await layOut(await acquired(sparse))).contents).toBe('unwritten');
  });

  test('is held by one run at a time', async () => {
    const path = userFile();
    await acquired(path);
    await expect(acquired(path)).rejects.toThrow('another run or program holds it');
  });

  test('that is cut short between tests is a fault', async () => {
    const path = userFile();
    const device = await acquired(path);
    closeSync(openSync(path, 'w'));
    await expect(layOut(device)).rejects.toMatchObject({ details: { cause: 'device-vanished' } });
  });
});

describe('a directory', () => {
  test('gives 1 GiB by default, needs no confirmation, and is not touched by looking', async () => {
    const path = scratchDirectory();
    const device = await openDevice(path, OPTIONS);
    expect([device.identity.capacityBytes, device.destroys, readdirSync(path)]).toEqual([
      1024 * MIB,
      undefined,
      [],
    ]);
  });

  test.each([
    [{ sizeBytes: 2 ** 52 }, 'Free some space, or lower --size'],
    [{ sizeBytes: 4096 }, '4 KiB is too little'],
    [{ rawDisk: true }, '--raw-disk is for a disk'],
    [{ purgeMethod: 'discard' }, '--purge-method is for a disk'],
  ])('with %o is refused', async (options, message) => {
    await expect(openDevice(scratchDirectory(), { ...OPTIONS, ...options })).rejects.toThrow(message);
  });

  test('is split into equal shares, which stay filled until they grow', async () => {
    const device = await acquired(scratchDirectory(), { sizeBytes: 16 * MIB, activeRangePercent: 75 });
    const { regions, contents } = await layOut(device, 3);
    expect(regions.map(({ offsetBytes, lengthBytes }) => [offsetBytes / MIB, lengthBytes / MIB])).toEqual([
      [0, 4],
      [4, 4],
      [8, 4],
    ]);
    const later = [await layOut(device, 2, 50), await layOut(device)];
    expect([contents, ...later.map((layout) => layout.contents)]).toEqual(['unwritten', 'kept', 'unwritten']);
  });

  test('does not count a scratch file as filled once it has been cut short', async () => {
    const device = await acquired(scratchDirectory(), { sizeBytes: 2 * MIB });
    const [{ path }] = (await layOut(device)).regions;
    truncateSync(path, MIB);
    expect([(await layOut(device)).contents, statSync(path).size]).toEqual(['unwritten', 2 * MIB]);
  });

  test("loses a killed run's scratch file at the next start, and keeps a live run's and the user's files", async () => {
    const target = scratchDirectory();
    const mine = ['drivescore-scratch-0123456789abcdef.data', 'notes.lock'];
    for (const name of mine) writeFileSync(join(target, name), 'mine');
    await layOut(await acquired(target, { sizeBytes: MIB }));
    const before = readdirSync(target);

    const recipe = writeRecipe("await test({ ...w, description: 'long', runTime: '1m' });");
    const flags = ['--target', target, '--size', '2M', '--no-precondition'];
    const child = drivescore(['run', recipe, ...flags], { cwd: scratchDirectory() });
    await untilSaid(child, /measure/);
    child.kill('SIGKILL');
    await child;
    expect(readdirSync(target)).toHaveLength(before.length + 2);

    await (await acquired(target, { sizeBytes: MIB })).release();
    expect(readdirSync(target)).toEqual(before);
  });

  test('on another drive than the run tested is not resumed', async () => {
    const { identity } = await openDevice(scratchDirectory(), OPTIONS);
    expect((await findDeviceAgain(identity, OPTIONS)).identity).toEqual(identity);
    await expect(findDeviceAgain({ ...identity, uniqueId: 'directory:another' }, OPTIONS)).rejects.toThrow(
      'is not on the drive that the run tested',
    );
  });
});
