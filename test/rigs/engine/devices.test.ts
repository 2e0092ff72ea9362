// The native engine on loop devices, whose own counters and faults are the kernel's.
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import koffi from 'koffi';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createNativeEngine } from '../../../src/engine/native/engine.js';
import { MIB } from '../../../src/model/units.js';
import { parseBlockSize } from '../../../src/model/workload/spelling.js';
import { BACKENDS, descriptorsOf, fileFor, start } from '../../engine/native/support.js';
import { drivescore } from '../../support/cli.js';
import { storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';
import { DEVICE_BYTES, freeze, hasLoops, loadOn, loopDevice, smallFilesystem } from './support.js';

const numbersIn = (path) => readFileSync(path, 'utf8').trim().split(/\s+/).map(Number);
const faultOf = (phase) => phase.then(expect.unreachable, (error) => error);

describe.skipIf(!hasLoops).each(BACKENDS)('%s', (backend) => {
  test("I/Os and bytes of every direction equal the block layer's counts", async () => {
    const { path, sysfs } = await loopDevice();
    const mix = { writePercentage: 40, trimPercentage: backend === 'aio' ? 0 : 10, ioLimitBytes: 128 * MIB };
    const queueDepth = backend === 'sync' ? 3 : 2048;
    const load = await start(loadOn(path, { ...mix, ...parseBlockSize('4K-32K'), queueDepth }), { backend });
    const before = numbersIn(`${sysfs}/stat`);
    const [{ read, write, trim }] = (await load.measure({ seconds: Infinity })).streams;
    const counted = numbersIn(`${sysfs}/stat`).map((value, field) => value - before[field]);
    expect([0, 4, 11].map((field) => [counted[field], counted[field + 2] * 512])).toEqual(
      [read, write, trim].map((part) => [part?.ios ?? 0, part?.bytes ?? 0]),
    );
    expect(trim !== undefined).toBe(backend !== 'aio');
  });

  test('a drive that stops answering holds exactly the depth, and the watchdog names an I/O', async () => {
    const mountPoint = await smallFilesystem(2 * DEVICE_BYTES);
    const { path, sysfs } = await loopDevice({ directory: mountPoint });
    const queueDepth = backend === 'sync' ? 3 : 37;
    const load = await start(loadOn(path, { queueDepth }), { backend, hangSeconds: 2 });
    await load.hold({ seconds: 0.1 });
    const thaw = await freeze(mountPoint);
    const { details, message } = await faultOf(load.measure({ seconds: 60 }));
    await load.stop();
    expect(numbersIn(`${sysfs}/inflight`)).toEqual([0, queueDepth]);
    expect(details.cause).toBe('hung-io');
    expect(message).toContain(`A write at offset ${details.offsetBytes} of ${path} has not completed in 2`);
    await thaw();
    await expect.poll(() => load.ended, { timeout: 30_000 }).toBe(true);
  });

  test('sequential I/Os reach the device at their own size, though the kernel may merge', async () => {
    const { path, sysfs } = await loopDevice({ merges: true });
    const queueDepth = backend === 'sync' ? 1 : 16;
    const settings = { accessPattern: 'sequential', queueDepth, ioLimitBytes: 8 * MIB };
    const load = await start(loadOn(path, settings), { backend });
    const [, , , , before] = numbersIn(`${sysfs}/stat`);
    await load.measure({ seconds: Infinity });
    expect(numbersIn(`${sysfs}/stat`)[4] - before).toBe(2048);
  });

  test.each([0, 100])(
    'a device that shrinks has vanished, at writePercentage %d',
    async (writePercentage) => {
      const { path, image } = await loopDevice();
      const settings = { writePercentage, accessPattern: 'sequential', queueDepth: 1 };
      const load = await start(loadOn(path, settings), { backend });
      truncateSync(image, MIB);
      await execa('losetup', ['--set-capacity', path]);
      const { details } = await faultOf(load.measure({ seconds: 60 }));
      expect(details).toEqual({ cause: 'device-vanished', stream: 'one', offsetBytes: MIB });
    },
  );

  test('a filesystem that fills up is named, with the first offset that did not fit', async () => {
    const path = join(await smallFilesystem(16 * MIB), 'sparse');
    writeFileSync(path, '');
    truncateSync(path, DEVICE_BYTES);
    const fill = { accessPattern: 'sequential', blockSizeBytes: MIB, queueDepth: 1 };
    const load = await start(loadOn(path, fill, 'file'), { backend });
    const { details } = await faultOf(load.measure({ seconds: 60 }));
    const offsetBytes = load.progress().jobs[0].write.bytes;
    expect(details).toEqual({ cause: 'disk-full', stream: 'one', offsetBytes });
  });

  test('a write that the device rejects is an I/O error', async () => {
    const { path } = await loopDevice();
    const load = await start(loadOn(path, { accessPattern: 'sequential', queueDepth: 1 }), { backend });
    onTestFinished(() => execa('blockdev', ['--setrw', path]));
    await execa('blockdev', ['--setro', path]);
    const { details, message } = await faultOf(load.measure({ seconds: 60 }));
    expect(details).toEqual({ cause: 'io-error', stream: 'one', offsetBytes: 0 });
    expect(message).toContain('(EPERM)');
  });
});

test.skipIf(!hasLoops)(
  'a hung drive fails a run with cause, offset and time, and the command ends',
  async () => {
    const [cwd, mountPoint] = [scratchDirectory(), await smallFilesystem(2 * DEVICE_BYTES)];
    const { path } = await loopDevice({ directory: mountPoint });
    const recipe = writeRecipe("await test({ ...w, description: 'a', runTime: 60 });", cwd);
    const flags =
      '--raw-disk --yes --no-purge --no-initialize --no-precondition --io-timeout 2 --test-id one';
    const run = drivescore(['run', recipe, '--target', path, ...flags.split(' ')], { cwd, timeout: 60_000 });
    await new Promise((resolve) => {
      run.stderr.on('data', (text) => String(text).includes('| measure') && resolve()).on('close', resolve);
    });
    await freeze(mountPoint);
    const { exitCode, stderr } = await run;
    expect(exitCode, stderr).toBe(1);
    const [{ failure }] = storedTests(join(cwd, 'results', 'one'));
    expect(failure).toMatchObject({ cause: 'hung-io', phase: 'measure', offsetBytes: expect.any(Number) });
    expect(failure.atSeconds).toBeGreaterThanOrEqual(2);
  },
);

describe.skipIf(!hasLoops)('placement', () => {
  async function startPlaced(jobs, placement) {
    const load = await createNativeEngine().start({ jobs, placement }, new AbortController().signal);
    onTestFinished(() => load.stop());
    return load;
  }

  // The kernel refuses a stream beyond the device's count, which for a loop device is 0: the tag got there.
  test.skipIf(!createNativeEngine().placementMechanisms.includes('write-stream'))(
    'a write stream reaches the block layer on tagged writes alone',
    async () => {
      const { path } = await loopDevice();
      const run = async (settings) => {
        const { jobs } = loadOn(path, { ioLimitBytes: MIB, ...settings });
        const load = await startPlaced(jobs, { mechanism: 'write-stream', tags: 4, streamIds: [2, 3, 4, 5] });
        return (await load.measure({ seconds: Infinity })).streams[0];
      };
      expect((await run({})).write.bytes).toBe(MIB);
      expect((await run({ placement: 3, writePercentage: 0 })).read.bytes).toBe(MIB);
      await expect(run({ placement: 3 })).rejects.toThrow(/^A write .*\(EINVAL\)/);
    },
  );

  test('a lifetime hint is on the file while the test runs, and not after it', async () => {
    const F_GET_RW_HINT = 1035;
    const RWH_WRITE_LIFE_LONG = 4n;
    const fcntl = koffi.load(null).func('int fcntl(int, int, void *)');
    const hintOn = (path) => {
      const hint = BigUint64Array.of(99n);
      fcntl(Number(descriptorsOf(path)[0]), F_GET_RW_HINT, hint);
      return hint[0];
    };
    const file = fileFor([{ placement: 3 }]);
    const load = await startPlaced(file.jobs, { mechanism: 'write-hint', tags: 4 });
    expect(hintOn(file.path)).toBe(RWH_WRITE_LIFE_LONG);
    await load.stop();
    await start(file);
    expect(hintOn(file.path)).toBe(0n);
  });

  test('a tag that a file would drop is reported as not placed', async () => {
    const { jobs } = fileFor([{ placement: 1, ioLimitBytes: MIB }]);
    const route = { mechanism: 'nvme-fdp', tags: 2, maxTransferBytes: MIB };
    const { warnings } = await (await startPlaced(jobs, route)).measure({ seconds: Infinity });
    expect(warnings).toMatchObject([{ kind: 'not-placed', stream: 'stream 1' }]);
  });
});
