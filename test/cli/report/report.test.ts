import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/model/errors.js';
import { expandStars, splitOutput } from '../../../src/report/arguments.js';
import { createReport } from '../../../src/report/create.js';
import { drivescore } from '../../support/cli.js';
import { driveAt, report, savedFile } from '../../support/cohorts.js';
import { scratchDirectory } from '../../support/scratch.js';

function twoRuns() {
  const cwd = scratchDirectory();
  const runs = [10_000, 20_000].map((iops, index) =>
    driveAt(`Model ${index}`, { one: iops }, { directory: join(cwd, 'results', `run${index}`) }),
  );
  return { cwd, runs };
}

test("StorScore's spelling writes out.xlsx, and --sanitize prints the key", async () => {
  const { cwd } = twoRuns();
  const { exitCode, stdout } = await drivescore(
    ['report', '--sanitize', '--outlier_method=1', 'results/*', 'out'],
    { cwd },
  );
  expect(exitCode).toBe(0);
  expect(stdout).toContain('Device B is the best of 2 drives.');
  expect(stdout).toContain(`Device B is Model 1 (${join('results', 'run1')})`);
  expect(existsSync(join(cwd, 'out.xlsx'))).toBe(true);
});

test('a missed limit gives status 3, after every output is written', async () => {
  const { cwd, runs } = twoRuns();
  const limits = savedFile('limits.yaml', 'IOPS Total: { min: 15000 }');
  const { exitCode, stdout } = await drivescore(
    ['report', ...runs, '--limits', limits, '-o', 'new/a.xml', '-o', 'b.csv'],
    { cwd },
  );
  expect(exitCode).toBe(3);
  expect(stdout).toMatch(/FAIL Model 0, one: .*Wrote new\/a.xml\nWrote b.csv$/s);
});

test('a missing input gives status 2 and one line', async () => {
  const cwd = scratchDirectory();
  const { exitCode, stderr } = await drivescore(['report', 'nowhere', '-o', 'a.json'], { cwd });
  expect([exitCode, existsSync(join(cwd, 'a.json'))]).toEqual([2, false]);
  expect(stderr).toMatch(/^[^\n]*nowhere[^\n]*$/);
});

test('the last argument is an output only if it is not a run, and replaces only our own reports', async () => {
  const { cwd, runs } = twoRuns();
  expect(expandStars(join(cwd, 'results', 'RUN*'))).toEqual(runs);
  expect(splitOutput(runs)).toEqual({ inputs: runs, outputs: [] });
  for (const path of Object.values((await report(runs, { formats: ['xlsx', 'html', 'csv', 'xml'] })).paths))
    expect(splitOutput([...runs, path])).toEqual({ inputs: runs, outputs: [path] });
  for (const name of ['prices.xlsx', 'notes.html'])
    expect(() => splitOutput([...runs, savedFile(name, 'mine')])).toThrow(/To replace it, name it with -o/);
});

test('no output replaces a result, and an unknown format is refused before anything is written', async () => {
  const { cwd, runs } = twoRuns();
  const record = join(runs[0], 'run.json');
  const before = readFileSync(record);
  writeFileSync(join(cwd, 'file'), '');
  for (const output of [record, join(cwd, 'a.pdf'), join(cwd, 'file', 'a.csv')])
    await expect(createReport({ inputs: runs, outputs: [join(cwd, 'a.json'), output] })).rejects.toThrow(
      InputError,
    );
  expect([readFileSync(record), existsSync(join(cwd, 'a.json'))]).toEqual([before, false]);
});
