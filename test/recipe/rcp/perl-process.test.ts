import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../../src/system/package.js';
import { hasTools, isLinux } from '../../support/needs.js';
import { isRunning } from '../../support/processes.js';
import { writeFiles } from '../../support/recipe-files.js';

/** While it runs for real, it starts a child, tells both process ids and spins. */
const SPINNING = `idle( 0 );
unless ($pretend) {
  my $child = fork or sleep 600;
  open my $ids, '>', 'ids.partial'; print $ids "$$ $child"; close $ids; rename 'ids.partial', 'ids';
  1 while 1;
}`;

describe.skipIf(!isLinux || !hasTools('perl'))('a Perl that is busy', () => {
  test.each(['SIGINT', 'SIGKILL'])('ends with its children when drivescore gets %s', async (signal) => {
    const recipe = writeFiles({ 'a.rcp': SPINNING });
    const cwd = dirname(recipe);
    const run = execa(
      process.execPath,
      [packagePath('bin/drivescore.js'), 'run', recipe, '--target', 'sim:capacity=64M'],
      { cwd, reject: false },
    );
    await vi.waitUntil(() => existsSync(join(cwd, 'ids')), { timeout: 30_000 });
    const ids = readFileSync(join(cwd, 'ids'), 'utf8').split(' ');
    expect(ids.map(isRunning)).toEqual([true, true]);
    run.kill(signal);
    await run;
    await vi.waitFor(() => expect(ids.map(isRunning)).toEqual([false, false]), { timeout: 5000 });
  });
});
