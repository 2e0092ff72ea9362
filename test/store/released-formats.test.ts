// test/fixtures/results-vN is a simulated run in released format N. It is never edited or made anew.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createReport } from '../../src/index.js';
import { openRunDirectory } from '../../src/store/read-run.js';
import { packagePath } from '../../src/system/package.js';
import { storedRun, storedTests } from '../support/recipes.js';
import { scratchDirectory } from '../support/scratch.js';

const fixture = (version) => packagePath(`test/fixtures/results-v${version}`);
const FIXTURE = fixture(1);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function tablesOf(directory) {
  const output = join(scratchDirectory(), 'report.json');
  const { problems } = await createReport({ inputs: [directory], outputs: [output] });
  return { ...readJson(output), problems };
}

test.each([1, 2])('a version %i run opens with every field that it stored', (version) => {
  const source = openRunDirectory(fixture(version));
  expect(source.run).toMatchObject(storedRun(fixture(version)));
  expect([...source.tests()].map((entry) => entry.test)).toMatchObject(storedTests(fixture(version)));
});

test('a version 2 run keeps its figures, and the fault of the attempt before its resume', async () => {
  const { 'Raw Data': rows, Summary: summary, problems } = await tablesOf(fixture(2));
  expect([problems, summary[0].Outcome]).toEqual([[], 'fail']);
  expect(rows.map((row) => row['IOPS Total'])).toEqual(
    [600, 86.6, 43.4, 43.2, null, 415.6].map((iops) => iops && expect.closeTo(iops)),
  );
});

test('a version 1 run gives the figures that it gave when it was released', async () => {
  const { 'Raw Data': rows, problems } = await tablesOf(FIXTURE);
  expect(problems).toEqual([]);
  const columns = [
    'IOPS Total',
    'MB/sec Total',
    'Avg Latency Total',
    '2-nines Percentile Total',
    'Max Latency Total',
  ];
  const figures = (row) => columns.map((name) => row[name] && Number(row[name].toFixed(3)));
  expect(
    rows.map((row) => [row['Test Description'], row.Target, row.Status, ...figures(row).filter(Boolean)]),
  ).toEqual([
    ['Reads', 'Total', 'complete', 600, 2.458, 26.667, 29.95, 32.069],
    ['Log beside index', 'Total', 'complete', 86.6, 5.84, 369.727, 376.439, 377.746],
    ['Log beside index', 'log', 'complete', 43.2, 5.662, 369.74, 372.244, 373.101],
    ['Log beside index', 'index', 'complete', 43.4, 0.178, 369.715, 376.439, 377.746],
    ['Below the sector', 'Total', 'skipped'],
    ['Fails', 'Total', 'failed'],
  ]);
  expect(rows[1]).toMatchObject({ 'Drive Write Amplification': 1, 'Steady State': 'steady' });
});

test('the published schemas accept a run, and refuse a negative count', () => {
  const [run, result] = ['run', 'test'].map((name) =>
    new Ajv().compile(readJson(packagePath(`schema/${name}.schema.json`))),
  );
  const tests = storedTests(FIXTURE);
  expect([run(storedRun(FIXTURE)), ...tests.map((each) => result(each))]).toEqual(Array(5).fill(true));
  tests[0].streams[0].read.ios = -1;
  expect(result(tests[0])).toBe(false);
});

test('whichever file is cut or mutated, the rest is reported, with no NaN, and still as simulated', async () => {
  const damage = fc.record({
    name: fc.constantFrom(...readdirSync(FIXTURE)),
    at: fc.nat(4000),
    put: fc.constantFrom(undefined, '', '0', '-', '9e999', '"', 'null'),
  });
  for (const { name, at, put } of fc.sample(fc.noBias(damage), { seed: 1, numRuns: 60 })) {
    const directory = scratchDirectory();
    cpSync(FIXTURE, directory, { recursive: true });
    const text = readFileSync(join(directory, name), 'utf8');
    // Past the version, since a newer one is rightly refused.
    const place = 30 + (at % (text.length - 32));
    writeFileSync(
      join(directory, name),
      text.slice(0, place) + (put === undefined ? '' : put + text.slice(place + 1)),
    );
    const output = join(scratchDirectory(), 'report.csv');
    const { summary } = await createReport({ inputs: [directory], outputs: [output] });
    const csv = readFileSync(output, 'utf8');
    expect(csv + summary).not.toMatch(/NaN|Infinity/);
    expect(csv).toContain(name.includes('Reads') ? 'Log beside index' : 'Reads');
    expect(summary).toContain('no real drive was measured');
    if (put === undefined) expect(summary).toContain(name);
  }
});
