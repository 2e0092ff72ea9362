import { chownSync, readdirSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { GIB, MIB } from '../../../src/model/units.js';
import { packagePath } from '../../../src/system/package.js';
import { hasTools } from '../../support/needs.js';
import { planOf, runOf, storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';
import { hasLoops, loopDisk, loopVolume, mount } from './loop.js';

const READ = "await test({ ...r, description: 'read' });";
const NOBODY = 65534;

describe.skipIf(!hasLoops)('targets on a filesystem', () => {
  test('a volume gives all its free space less 1 GiB, and takes no results', async () => {
    const { point } = await loopVolume(GIB + 100 * MIB);
    const { bavail, bsize } = statfsSync(point);
    const { tests } = await runOf(READ, { target: point, precondition: false });
    expect(bavail * bsize - GIB - tests[0].partitionBytes).toSatisfy((spare) => spare >= 0 && spare < MIB);
    await expect(planOf(READ, { target: point, results: join(point, 'results') })).rejects.toThrow(
      'Put the results on another drive',
    );
    expect(readdirSync(point)).toEqual(['lost+found']);
  });

  test('a filesystem without direct I/O is refused in the plan, and takes a buffered test', async () => {
    const options = { target: await mount('-t', 'ramfs', 'none'), size: '4M', precondition: false };
    await expect(planOf(READ, options)).rejects.toThrow(/refuses direct I\/O.*direct: false/);
    const { tests, outcome } = await runOf(
      "await test({ ...r, description: 'read', direct: false });",
      options,
    );
    expect(tests).toMatchObject([{ status: 'complete' }]);
    expect(outcome.summary).toContain('is on ramfs, which lives in memory');
    expect(readdirSync(options.target)).toEqual([]);
  });

  test.skipIf(!hasTools('setpriv'))(
    'an ordinary user can test a directory, and is told that a disk needs sudo',
    async () => {
      const cwd = scratchDirectory();
      chownSync(cwd, NOBODY, NOBODY);
      // The one capability lets the user read a checkout that lies in root's home.
      const user = [
        `--reuid=${NOBODY}`,
        `--regid=${NOBODY}`,
        '--clear-groups',
        '--inh-caps=+dac_read_search',
        '--ambient-caps=+dac_read_search',
      ];
      const command = [
        process.execPath,
        packagePath('bin/drivescore.js'),
        'run',
        writeRecipe(READ, cwd),
        '--no-precondition',
      ];
      const run = (...flags) => execa('setpriv', [...user, ...command, ...flags], { cwd, reject: false });
      const { exitCode, stderr } = await run('--target', '.', '--size', '4M', '--test-id', 'run');
      expect(exitCode, stderr).toBe(0);
      expect(storedTests(join(cwd, 'results/run'))).toMatchObject([{ status: 'complete' }]);
      expect(await run('--target', (await loopDisk(32 * MIB)).disk, '--yes')).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining('A disk usually needs sudo.'),
      });
    },
  );
});
