import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/model/errors.js';
import { chartedCohort, drive, driveAt, measured, report } from '../support/cohorts.js';
import { damaged } from '../support/damaged-input.js';

const whole = (model, iops) => driveAt(model, { one: iops, two: iops, three: iops });

test.each([
  ['running', 'still running or killed after 2 of 3 tests'],
  ['interrupted', 'interrupted after 2 of 3 tests'],
])('a run that is %s says so, is not ranked, and takes no test from the others', async (status, words) => {
  const partial = driveAt('Partial', { one: 90_000, two: 90_000 }, { status, plannedTests: 3 });
  const { summary, scores, rows, tables } = await report([whole('A', 10_000), whole('B', 20_000), partial]);
  expect(summary).toMatch(/^B is the best of 2 ranked drives/);
  expect(summary).toContain(words);
  expect(scores('Verdict').Partial).toBe('Not ranked: its run is unfinished or damaged, and lacks "three".');
  expect(scores('General Score')).toMatchObject({ Partial: null });
  expect(rows.at(-1)).toMatchObject({ 'IOPS Total': 90_000, Warnings: 'run-incomplete' });
  expect(tables['Score Details']).toContainEqual(
    expect.objectContaining({ 'Test Description': 'three', 'General Weight': 1 / 6 }),
  );
  expect((await report([partial])).summary).toMatch(/^Partial: 2 tests completed, run unfinished\./);
});

test('a run that has no test yet is reported in every format', async () => {
  const empty = drive('A', [], { status: 'running', plannedTests: 3 });
  const { summary, rows } = await report([empty], { formats: ['xlsx', 'html', 'csv', 'xml'] });
  expect(summary).toContain('after 0 of 3 tests');
  expect(rows).toEqual([]);
});

test('a drive that failed a test is not ranked, however fast it was in the others', async () => {
  const failure = {
    cause: 'io-error',
    message: 'A read failed.',
    offsetBytes: 8192,
    atSeconds: 30,
    phase: 'measure',
  };
  const tests = [
    measured('one', { iops: 90_000 }),
    measured('two', { iops: 90_000 }),
    measured('three', {}, { status: 'failed', failure }),
  ];
  const { summary, scores } = await report([
    whole('A', 10_000),
    whole('B', 20_000),
    drive('Faulty', tests, { status: 'failed' }),
  ]);
  expect(scores('Rank')).toEqual({ B: 1, A: 2, Faulty: null });
  expect(summary).toContain(
    'The test failed: A read failed (measure, after 30 s, at offset 8192). On Faulty, in "three".',
  );
});

test('a damaged file is named, and the rest is reported', async () => {
  const directory = whole('A', 10_000);
  const file = join(directory, 'test-0002-two.json');
  writeFileSync(file, readFileSync(file).subarray(0, 200));
  const { rows, problems, summary } = await report([directory]);
  expect(rows.map((row) => row['Test Description'])).toEqual(['one', 'three']);
  expect(problems).toEqual([expect.stringContaining(`${file} is damaged`)]);
  expect(summary).toMatch(/^A: 2 tests completed, 1 unreadable\./);
  const { scores } = await report([directory, whole('B', 5000), whole('C', 2000)]);
  expect(scores('Verdict').A).toMatch(/^Best overall\. Scored without "two"\./);
});

test('a file whose figures cannot be is named as damaged', async () => {
  const { problems } = await report([
    drive('A', [measured('one'), measured('two', { facts: { seconds: 1e-308 } })]),
  ]);
  expect(problems).toEqual([
    expect.stringMatching(/two.json is damaged: it gives an impossible MB\/sec Total/),
  ]);
});

test('a newer format is refused', async () => {
  await expect(report([driveAt('A', { one: 1 }, { formatVersion: 3 })])).rejects.toThrow(
    /format 3.*Upgrade drivescore/,
  );
});

test('a result damaged anywhere gives a report without NaN, or a clean error', async () => {
  const inputs = chartedCohort().slice(0, 2);
  const file = join(inputs[0], 'test-0005-logs.json');
  // Without the series' thousands of digits, most edits land on something that matters.
  const original = JSON.stringify(JSON.parse(readFileSync(file, 'utf8')), (key, value) =>
    Array.isArray(value) && value.length === 100 ? value.slice(0, 4) : value,
  );
  const numbers = [...original.matchAll(/(?<=[:,[])[\d.]+/g)];
  const oddNumber = fc
    .tuple(fc.noBias(fc.constantFrom(...numbers)), fc.constantFrom('0', '-1', '1e308', '1e-308'))
    .map(
      ([{ index, 0: old }, number]) => original.slice(0, index) + number + original.slice(index + old.length),
    );
  const property = fc.asyncProperty(
    fc.oneof(damaged(Buffer.from(original)), oddNumber, oddNumber, oddNumber),
    async (bytes) => {
      writeFileSync(file, bytes);
      try {
        const { summary, tables } = await report(inputs, { formats: ['html'] });
        expect(summary + JSON.stringify(tables)).not.toMatch(/NaN|(?<!received )undefined|Infinity|∞/);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 40 });
});

test('a warning that spans drives and tests says so when it does not concern every pair', async () => {
  const warnings = [{ kind: 'not-steady' }];
  const unsteadyIn = (model, ...names) =>
    drive(
      model,
      ['one', 'two'].map((name) => measured(name, {}, names.includes(name) ? { warnings } : {})),
    );
  const some = await report([unsteadyIn('A', 'one', 'two'), unsteadyIn('B', 'two')]);
  expect(some.summary).toContain('not reached. On A and B, in "one" and "two" (3 of these 4 results).');
  const all = await report([unsteadyIn('A', 'one', 'two'), unsteadyIn('B', 'one', 'two')]);
  expect(all.summary).toContain('not reached. On A and B, in "one" and "two".');
});
