import { existsSync, readdirSync, readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { drivescore } from '../support/cli.js';
import { untilSaid } from '../support/processes.js';
import { storedRun, storedTests, writeRecipe } from '../support/recipes.js';
import { scratchDirectory } from '../support/scratch.js';

const TESTS = 40;

/** Where a kill can land, as a wait for that moment. */
const MOMENTS = {
  'starting up': () => sleep(100),
  'opening the run': (child) => untilSaid(child, /^Results: /m),
  filling: (child) => untilSaid(child, /\| fill/),
  measuring: (child) => untilSaid(child, /\| measure/),
  'storing a test': (child, directory) =>
    new Promise((resolve) => {
      const watcher = watch(directory, (_, name) => name.includes('test-') && resolve());
      child.then(() => watcher.close());
    }),
  'between tests': (child) => untilSaid(child, /^test \d+: /m),
};

const finishedFiles = (directory) =>
  Object.fromEntries(
    readdirSync(directory)
      .filter((name) => name.startsWith('test-'))
      .map((name) => [name, readFileSync(join(directory, name), 'latin1')]),
  );

test('killed at 30 seeded points and resumed, a run has every test once, and no finished file changes', async () => {
  const [cwd, target] = [scratchDirectory(), scratchDirectory()];
  const directory = join(cwd, 'results', 'run');
  const recipe = writeRecipe(
    `for (let n = 1; n <= ${TESTS}; n++) await test({ ...(n % 2 ? r : w), description: 'test ' + n, runTime: 0.1 });`,
    cwd,
  );
  const flags = ['--target', target, '--size', '16M', '--test-id', 'run', '--no-precondition'];
  const start = () =>
    drivescore(existsSync(directory) ? ['resume', directory] : ['run', recipe, ...flags], { cwd });
  const delays = fc.sample(fc.noBias(fc.nat(100)), { seed: 8, numRuns: 30 });
  const moments = Object.entries(MOMENTS);

  let finished = {};
  for (const [index, delayMs] of delays.entries()) {
    const [name, reached] = moments[index % moments.length];
    const child = start();
    await reached(child, directory);
    // Storing a test takes a few milliseconds.
    await sleep(delayMs * ({ 'starting up': 4, 'storing a test': 0.03 }[name] ?? 1));
    child.kill('SIGKILL');
    expect((await child).signal, name).toBe('SIGKILL');
    const now = existsSync(directory) ? finishedFiles(directory) : {};
    expect(now, name).toMatchObject(finished);
    finished = now;
  }
  expect(Object.keys(finished).length).toBeGreaterThanOrEqual(5);

  const { exitCode, stderr } = await start();
  expect(exitCode, stderr).toBe(0);
  expect(finishedFiles(directory)).toMatchObject(finished);
  expect(storedTests(directory).map(({ description, status }) => `${description} ${status}`)).toEqual(
    Array.from({ length: TESTS }, (_, index) => `test ${index + 1} complete`),
  );
  expect(storedRun(directory).status).toBe('complete');
  expect(readdirSync(directory)).toHaveLength(TESTS + 3);
  expect(readdirSync(target)).toEqual([]);
});
