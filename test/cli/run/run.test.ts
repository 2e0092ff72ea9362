import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drivescore } from '../../support/cli.js';
import { SMALL_SIM, storedRun, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const single = "await test({ ...w, description: 'a' });";
const multi =
  "await test({ ...r, description: 'a', streams: [{ name: 'log', writePercentage: 100 }, { name: 'index', count: 2 }] });";

function runIn(cwd, body, ...flags) {
  return drivescore(['run', writeRecipe(body, cwd), '--no-precondition', '--test-id', 'one', ...flags], {
    cwd,
  });
}

test('a multi-stream run on a directory ends in a workbook whose stream rows sum to the total', async () => {
  const [cwd, target] = [scratchDirectory(), scratchDirectory()];
  const { exitCode, stdout, stderr } = await runIn(cwd, multi, '--target', target, '--size', '24M');
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toContain(join(cwd, 'results', 'one', 'report.xlsx'));
  expect(stderr).toMatch(/^Step 1 of 1: a \| measure/m);
  expect(stderr).not.toContain('\x1b');
  expect(readdirSync(target)).toEqual([]);
  expect(readdirSync(join(cwd, 'results', 'one'))).toEqual([
    'report.html',
    'report.xlsx',
    'run.json',
    'test-0001-a.json',
  ]);

  await drivescore(['report', 'results/one', '-o', 'out.json'], { cwd });
  const [total, ...streams] = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8'))['Raw Data'];
  expect([total, ...streams].map((row) => row.Target)).toEqual(['Total', 'log', 'index 1', 'index 2']);
  expect(total['IOs Total']).toBeGreaterThan(0);
  for (const column of ['IOs Total', 'IOPS Total', 'MB/sec Total']) {
    expect(streams.reduce((sum, row) => sum + row[column], 0) / total[column]).toBeCloseTo(1, 6);
  }
});

test('an existing file is written only with --yes', async () => {
  const cwd = scratchDirectory();
  const [file, before] = [join(cwd, 'data.bin'), Buffer.alloc(2 ** 20, 7)];
  writeFileSync(file, before);
  const refused = await runIn(cwd, single, '--target', file);
  expect([refused.exitCode, refused.stderr]).toEqual([2, expect.stringContaining('add --yes')]);
  expect(readFileSync(file).equals(before)).toBe(true);
  expect(existsSync(join(cwd, 'results'))).toBe(false);

  expect((await runIn(cwd, single, '--target', file, '--yes')).exitCode).toBe(0);
  const after = readFileSync(file);
  expect(after.length).toBe(before.length);
  expect(after.includes(before.subarray(0, 512))).toBe(false);
});

test.each([
  [single, ['--target', 'missing/dir'], 'missing/dir: it does not exist'],
  [multi, ['--target', 'data.bin', '--yes'], 'a file target holds one. Use a directory or a disk'],
  [single, ['--target', 'data.bin', '--yes', '--expect-id', 'other'], 'not the expected "other"'],
  [`${single} await test({});`, ['--target', '.'], 'recipe.ts:4: description is missing'],
  [single, [], 'Say what to test'],
  [single, ['--target', '.', '--tset-id', 'x'], 'tset-id'],
  [single, ['--target', '.', 'stray'], 'stray'],
  [single, ['--target', '.', '--test-id', '../up'], '--test-id must be a plain directory name'],
  [
    single,
    ['--target', '.', '--active-range', '150'],
    '--active-range must be a number from 0 to 100, not 150',
  ],
  [single, ['--target', '.', '--results', 'data.bin'], 'data.bin is a file'],
  [single, ['--target', '.', '--limits', 'none.json'], 'none.json: it does not exist'],
])('bad input is refused, with nothing created: %#', async (body, flags, words) => {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, 'data.bin'), Buffer.alloc(2 ** 20));
  const { exitCode, stdout, stderr } = await runIn(cwd, body, ...flags);
  expect([exitCode, stdout]).toEqual([2, '']);
  expect(stderr).toContain(words);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(cwd)).toEqual(['data.bin', 'recipe.ts']);
});

test('a missed limit exits with 3, the run is copied, and its directory is never reused', async () => {
  const cwd = scratchDirectory();
  const body = "await test({ ...r, description: 'a', limits: { 'IOPS Total': { min: 1e9 } } });";
  const { exitCode, stdout } = await runIn(cwd, body, '--target', SMALL_SIM, '--copy-to', 'share');
  expect([exitCode, stdout]).toEqual([3, expect.stringMatching(/simulated/i)]);
  expect(storedRun(join(cwd, 'share', 'one')).status).toBe('complete');
  const again = await runIn(cwd, body, '--target', SMALL_SIM);
  expect([again.exitCode, again.stderr]).toEqual([2, expect.stringContaining('already exists')]);
});

test('plan prints its steps as JSON and touches nothing', async () => {
  const cwd = scratchDirectory();
  const { stdout } = await drivescore(['plan', '--target', '.', '--json'], { cwd });
  const { steps } = JSON.parse(stdout);
  expect(steps).toHaveLength(5);
  expect(steps[0]).toMatchObject({ kind: 'test', description: '4K Random Reads' });
  expect(readdirSync(cwd)).toEqual([]);
});

test('every shipped recipe plans, and states its purpose', async () => {
  const recipes = JSON.parse((await drivescore(['recipes', '--json'])).stdout);
  expect(recipes.find(({ name }) => name === 'four-corners')).toMatchObject({
    tests: 4,
    seconds: expect.closeTo(4 * 3660, -2),
  });
  expect(recipes.filter(({ purpose, tests }) => !purpose || tests === 0)).toEqual([]);
});
