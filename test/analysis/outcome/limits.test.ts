import { readFileSync } from 'node:fs';
import { XMLParser } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { drive, driveAt, measured, report, savedFile } from '../../support/cohorts.js';

const judge = (inputs, limits, options = {}) =>
  report(inputs, { limitsFile: savedFile('limits.yaml', limits), ...options });
const verdicts = ({ tables }) => tables.Limits.map(({ Result, Margin }) => [Result, Margin]);

test("a recipe's limits pass or fail with their margin, and a value on the limit passes", async () => {
  const limits = { 'IOPS Total': { min: 8000, max: 10_000 }, 'Avg Latency Total': { max: 0.08 } };
  const outcome = await report([drive('A', [measured('one', {}, { limits })])]);
  expect(verdicts(outcome)).toEqual([
    ['pass', 25],
    ['pass', 0],
    ['fail', expect.closeTo(-25)],
  ]);
  expect(outcome.limitsMissed).toBe(true);
  expect(outcome.summary).toContain(
    'FAIL one: Avg Latency Total at most 0.08: measured 0.1, outside by 25%.',
  );
});

test.each([
  ['a figure that the test lacks', 'one: { Drive Write Amplification: { max: 9 } }', 'did not measure'],
  ['a misspelt test', 'onr: { IOPS Total: { min: 1 } }', 'Did you mean "one"'],
  ['a skipped test', 'tiny: { Max Latency Total: { max: 9 } }', 'skipped'],
])('%s does not pass', async (_, limits, note) => {
  const skipped = { ...measured('tiny'), status: 'skipped' };
  const { tables, limitsMissed } = await judge([drive('A', [measured('one'), skipped])], limits);
  expect(tables.Limits).toMatchObject([
    { Result: 'not measured', Value: null, Notes: expect.stringContaining(note) },
  ]);
  expect(limitsMissed).toBe(true);
});

test('a run that is cut short does not pass on the tests that it reached', async () => {
  const limits = 'IOPS Total: { min: 1 }';
  expect((await judge([driveAt('A', { one: 10 })], limits)).limitsMissed).toBe(false);
  expect(
    (await judge([driveAt('A', { one: 10 }, { status: 'running', plannedTests: 2 })], limits)).limitsMissed,
  ).toBe(true);
});

test('the drive to buy is the best that meets every limit', async () => {
  const inputs = [
    driveAt('Uneven', { '4K_Reads': 90_000, writes: 900 }),
    driveAt('Even', { '4K_Reads': 5000, writes: 5000 }),
  ];
  const { summary } = await judge(
    inputs,
    '"4k read*": { IOPS Total: { min: 10 } }\nwrites: { IOPS Total: { min: 1000 } }',
  );
  expect(summary).toMatch(
    /^Even is the best drive that meets every limit\..*\nScoring higher, but not passing: Uneven\./s,
  );
  expect(summary).toContain('3 of 4 limits were met.');
});

test("the best drive's misses are listed first", async () => {
  const { summary } = await judge(
    [driveAt('Slow', { one: 10 }), driveAt('Fast', { one: 20 })],
    'IOPS Total: { min: 30 }',
  );
  expect(summary.match(/^FAIL \w+/gm)).toEqual(['FAIL Fast', 'FAIL Slow']);
});

test('JUnit has a case for each test: passed, failed by a limit, in error, or skipped', async () => {
  const limited = (name, min) => measured(name, {}, { limits: { 'IOPS Total': { min } } });
  const failure = { cause: 'io-error', message: 'EIO' };
  const tests = [
    limited('good', 1),
    limited('slow', 20_000),
    measured('broken', {}, { status: 'failed', failure }),
    measured('tiny', {}, { status: 'skipped' }),
  ];
  const { paths } = await report([drive('A', tests)], { formats: ['xml'] });
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' });
  expect(parser.parse(readFileSync(paths.xml, 'utf8')).testsuites).toMatchObject({
    tests: '4',
    failures: '1',
    errors: '1',
    skipped: '1',
    testsuite: {
      name: 'A',
      testcase: [
        { name: 'good' },
        { name: 'slow', failure: { message: 'IOPS Total at least 20000: measured 10,000, outside by 50%.' } },
        { name: 'broken', error: { message: 'The test failed: EIO.' } },
        { name: 'tiny', skipped: {} },
      ],
    },
  });
});
