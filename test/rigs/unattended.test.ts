// What happens to a run while nobody is watching, staged for real.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { testFigures } from '../../src/model/results/figures.js';
import { packagePath } from '../../src/system/package.js';
import { drivescore } from '../support/cli.js';
import { hasTools, isLinux, isRoot } from '../support/needs.js';
import { SMALL_SIM, storedRun, storedTests, writeRecipe } from '../support/recipes.js';
import { scratchDirectory } from '../support/scratch.js';
import { hasGuest, runInGuest } from './guest/guest.js';

const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 100 });

test.skipIf(!isLinux || !isRoot)(
  'when the results disk fills, the test in hand is kept, and the run resumes',
  async () => {
    const results = scratchDirectory();
    await execa('mount', ['-t', 'tmpfs', '-o', 'size=8M', 'tmpfs', results]);
    onTestFinished(() => execa('umount', [results]));
    const filler = join(results, 'filler');
    const recipe = writeRecipe(`await exec('cat /dev/zero >${filler} 2>/dev/null || true');
    await test({ ...r, description: 'a' }); await test({ ...r, description: 'b' });`);
    const directory = join(results, 'run');

    const full = await drivescore([
      'run',
      recipe,
      '--target',
      SMALL_SIM,
      '--results',
      results,
      '--test-id',
      'run',
    ]);
    expect([full.exitCode, full.stderr]).toEqual([1, expect.stringContaining('is full. "a" was stored')]);
    expect(full.stderr).toContain(`drivescore resume ${directory}`);
    const kept = storedTests(directory);
    expect(kept.map(({ status }) => status)).toEqual(['complete']);

    rmSync(filler);
    expect((await drivescore(['resume', directory])).exitCode).toBe(0);
    expect(storedTests(directory)).toMatchObject([kept[0], { description: 'b', status: 'complete' }]);
  },
);

test('a recipe that spins, or waits for ever, is refused while planning', async () => {
  const endings = await Promise.all(
    ['for (;;);', 'await new Promise(() => {});'].map((body) =>
      drivescore(['plan', writeRecipe(body), '--target', SMALL_SIM]),
    ),
  );
  for (const { exitCode, stderr } of endings) {
    expect([exitCode, stderr]).toEqual([
      2,
      expect.stringMatching(/^drivescore: .*went 10 s without a step[^\n]*$/),
    ]);
  }
});

describe.skipIf(!hasTools('tmux'))('on a terminal', () => {
  async function runOnTerminal(body) {
    const cwd = scratchDirectory();
    const [file, before] = [join(cwd, 'data.bin'), Buffer.alloc(2 ** 22, 7)];
    writeFileSync(file, before);
    const tmux = (...args) =>
      execa('tmux', ['-S', join(cwd, 'tmux'), '-f', '/dev/null', ...args], { cwd, reject: false });
    onTestFinished(() => tmux('kill-server'));
    await tmux(
      ...['start-server', ';', 'set', '-g', 'remain-on-exit', 'on', ';', 'new-session', '-d', '-x', '200'],
      ...[process.execPath, packagePath('bin/drivescore.js'), 'run', writeRecipe(body, cwd)],
      ...['--target', file, '--test-id', 'run', '--no-precondition'],
    );
    const shows = (pattern) =>
      eventually(async () => expect((await tmux('capture-pane', '-p', '-S', '-50')).stdout).toMatch(pattern));
    await shows(/Type data\.bin to go on/);
    return {
      tmux,
      shows,
      directory: join(cwd, 'results', 'run'),
      untouched: () => readFileSync(file).equals(before),
    };
  }

  test('anything but the name refuses the run', async () => {
    const { tmux, shows, untouched } = await runOnTerminal("await test({ ...w, description: 'a' });");
    await tmux('send-keys', 'yes', 'Enter');
    await shows(/Not confirmed/);
    expect(untouched()).toBe(true);
  });

  test('the live view shows progress, and the run outlives the terminal', async () => {
    const { tmux, shows, directory } = await runOnTerminal(
      "await test({ ...w, description: 'a', runTime: 4, rateLimit: '200iops' }); await test({ ...r, description: 'b' });",
    );
    await tmux('send-keys', 'data.bin', 'Enter');
    await shows(
      /Step 1 of 2: a {2}\(about .* left\)\n {2}measure {2}\[#+-*\] \d+%\n {2}[\d.]+ IOPS, [\d.]+ MB\/s, [\d.]+ ms/,
    );
    await tmux('kill-server');
    await eventually(() => expect(readFileSync(join(directory, 'report.html'), 'utf8')).toContain('</html>'));
    expect([storedRun(directory).status, storedTests(directory).length]).toEqual(['complete', 2]);
  });
});

test.skipIf(!hasGuest)("steps of the guest's clock, forth and back, change no figure", async () => {
  const directory = scratchDirectory();
  writeRecipe(
    `await background({ description: 'clock', command: 'while :; do date -s "+2 days"; sleep 1; date -s "-1 day"; sleep 1; done' });
     await test({ ...r, description: 'a', runTime: 6, rateLimit: '50iops' });`,
    directory,
  );
  const { exitCode, output } = await runInGuest({
    directory,
    drives: [{ bus: 'nvme', serial: 'CLOCK', sizeBytes: 2 ** 24 }],
    script:
      'drivescore run recipe.ts --target "$(nvme_disk CLOCK 1)" --yes --raw-disk --no-precondition --test-id run',
  });
  expect(exitCode, output).toBe(0);
  const run = join(directory, 'results', 'run');
  const [{ startedAt, finishedAt }, [result]] = [storedRun(run), storedTests(run)];
  expect(Date.parse(finishedAt) - Date.parse(startedAt)).toBeGreaterThan(2 * 86_400_000);
  const figures = testFigures(result);
  expect(result.streams[0].seconds).toBeCloseTo(6, 0);
  expect(figures['IOPS Total']).toBeGreaterThan(25);
  expect(figures['IOPS Total']).toBeLessThan(51);
  expect(result.streams[0].read.latency.maxNs).toBeLessThan(6e9);
});
