import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, readResults } from '../../src/index.js';
import { drivescore } from '../support/cli.js';
import { counters, drive, driveAt, measured } from '../support/cohorts.js';
import { ocpLines } from '../support/outcomes.js';
import { scratchDirectory } from '../support/scratch.js';
import { normalsFrom } from '../support/normals.js';

const brief = ({ changes }) =>
  changes
    .filter(({ result }) => result !== 'same')
    .map(({ description, workload, metric, result }) => `${result} ${description} ${workload} ${metric}`);
const rates = (outcome) => brief(outcome).filter((line) => line.endsWith('IOPS Total'));
const unit = (serial, tests, model = 'Acme') => driveAt(model, tests, { device: { serial } });

test('gains hide no loss, in any format', async () => {
  const before = driveAt('Acme', { reads: 1000, writes: 1000, mixed: 1000 });
  const after = driveAt('Acme', { reads: 3000, writes: 790, mixed: 960 });
  const [json, xml, jsonl] = ['json', 'xml', 'jsonl'].map((end) =>
    join(scratchDirectory(), `changes.${end}`),
  );
  const { exitCode, stdout } = await drivescore([
    'compare',
    before,
    after,
    '-o',
    json,
    '-o',
    xml,
    '-o',
    jsonl,
  ]);
  expect(exitCode).toBe(3);
  expect(stdout).toMatch(/^Worse in 1 test: IOPS in "writes" is 21% below what it was \(1,000 to 790 IOPS\)/);
  expect(JSON.parse(readFileSync(json, 'utf8')).Changes[0]).toMatchObject({
    ...{ 'Test Description': 'writes', Metric: 'IOPS Total', Result: 'worse' },
    ...{ Before: expect.closeTo(1000), After: expect.closeTo(790), Change: expect.closeTo(-21) },
  });
  expect(readFileSync(xml, 'utf8')).toMatch(/writes&#34;: IOPS Total"><failure/);
  expect(ocpLines(jsonl).at(-1).testRunArtifact.testRunEnd.result).toBe('FAIL');
  expect((await compare({ before, after, tolerance: '30%' })).regressed).toBe(false);
  await expect(compare({ before, after, tolerance: 'lots' })).rejects.toThrow('Write it like 5%');
});

test("a stream's loss shows although the total is level, and so does write amplification", async () => {
  const host = 100 * 2000 * 8;
  const run = (first, second, amplification) =>
    drive('Acme', [
      measured(
        'pair',
        [first, second].map((iops, index) => ({
          name: `log ${index}`,
          iops,
          latencyMs: 0.5,
          writePercentage: 100,
        })),
        { counters: counters({ host, nand: amplification * host }) },
      ),
    ]);
  expect(brief(await compare({ before: run(1000, 1000, 2), after: run(500, 1500, 3) }))).toEqual([
    'worse pair log 0 IOPS Total',
    'worse pair Total Drive Write Amplification',
    'better pair log 1 IOPS Total',
  ]);
});

test('a test that is gone is missing, and a fault is worse whatever the figures', async () => {
  const before = driveAt('Acme', { reads: 1000, writes: 1000 });
  expect(brief(await compare({ before, after: driveAt('Acme', { reads: 1000, extra: 5 }) }))).toEqual([
    'missing writes Total IOPS Total',
  ]);
  const failed = measured('extra', {}, { status: 'failed', failure: { cause: 'io-error', message: 'EIO' } });
  const after = drive('Acme', [
    measured('reads', { iops: 1000 }),
    measured('writes', { iops: 1000 }),
    failed,
  ]);
  expect(brief(await compare({ before, after }))).toEqual(['worse extra Total Outcome']);
});

test('each model is compared with itself, and each unit with itself', async () => {
  const speeds = [700, 1000, 1400];
  const side = (slow, fast) => [
    ...speeds.map((iops, index) => unit(`S${index}`, { reads: Math.round(iops * slow) }, 'Slow')),
    unit('F', { reads: 9000 * fast }, 'Fast'),
  ];
  const outcome = await compare({ before: side(1, 1), after: side(0.9, 2) });
  expect(rates(outcome)).toEqual(['worse reads Total IOPS Total', 'better reads Total IOPS Total']);
  expect(outcome.changes[0].changePercent).toBeCloseTo(-10);
});

test('with 2% between runs and 60 tests, few pairs of one drive raise an alarm, and a 21% loss is always found', async () => {
  const normal = normalsFrom(7);
  const run = (first = 1) =>
    drive(
      'Acme',
      Array.from({ length: 60 }, (_, index) =>
        measured(`t${index}`, {
          seconds: 3,
          iops: Math.round((index ? 1 : first) * 1000 * Math.exp(0.02 * normal())),
        }),
      ),
    );
  let alarms = 0;
  for (let pair = 0; pair < 12; pair++) {
    const { changes } = await compare({ before: run(), after: run(0.79) });
    expect(changes[0]).toMatchObject({ description: 't0', result: 'worse' });
    alarms += Number(changes.some(({ description, result }) => result === 'worse' && description !== 't0'));
  }
  expect(alarms).toBeLessThanOrEqual(1);
});

test('readResults gives the figures and the outcome', () => {
  expect(readResults(unit('S1', { reads: 1234 }))).toMatchObject([
    {
      ...{ model: 'Acme', serial: 'S1', outcome: 'unchecked', simulated: false },
      tests: [{ description: 'reads', status: 'complete', figures: { 'IOPS Total': 1234 } }],
    },
  ]);
});
