import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drivescore } from '../../support/cli.js';
import { SMALL_SIM, storedRun, storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const targets = (...names) => names.flatMap((name) => ['--target', name]);
const one = "await test({ ...w, description: 'a' });";

test("one simulated drive's failure stops no other, and the cohort is reported", async () => {
  const cwd = scratchDirectory();
  const { exitCode, stdout, stderr } = await drivescore(
    ['run', writeRecipe(one, cwd), '--no-precondition', '--test-id', 'lab'].concat(
      targets(`${SMALL_SIM},fault=io-error`, SMALL_SIM),
    ),
    { cwd },
  );
  const directory = join(cwd, 'results', 'lab');
  expect(exitCode, stderr).toBe(1);
  expect(stdout).toMatch(/^sim-1: FAILED: .+ \(outcome: fail\)\nsim-2: complete \(outcome: unchecked\)$/m);
  expect(stderr).toMatch(/^sim-2 {2}\[simulated\] a: [\d,]+ IOPS/m);
  expect(stderr).toContain(`drivescore resume ${directory}`);
  expect(readdirSync(directory)).toEqual(['.rack.json', 'report.html', 'report.xlsx', 'sim-1', 'sim-2']);
  expect(storedRun(join(directory, 'sim-1')).status).toBe('failed');
  expect(storedTests(join(directory, 'sim-2')).map(({ status }) => status)).toEqual(['complete']);
}, 180_000);

test('two targets on one disk are refused before anything is made', async () => {
  const cwd = scratchDirectory();
  const file = join(cwd, 'data.bin');
  writeFileSync(file, Buffer.alloc(2 ** 20));
  const { exitCode, stderr } = await drivescore(
    ['run', writeRecipe(one, cwd), '--size', '1M', '--yes', ...targets(cwd, file)],
    { cwd },
  );
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/data\.bin are both on /)]);
  expect(existsSync(join(cwd, 'results'))).toBe(false);
});
