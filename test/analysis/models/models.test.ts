import { expect, test } from 'vitest';
import { driveAt, report } from '../../support/cohorts.js';
import { normalsFrom } from '../../support/normals.js';

const SPEEDS = { Fast: 30_000, Middling: 20_000, Slow: 10_000 };

/** `factor` gives each unit's speed in each test, as a share of its model's. */
const cohort = (units, factor, models = Object.keys(SPEEDS)) =>
  models.flatMap((model) =>
    Array.from({ length: units }, (_, index) => {
      const serial = `${model[0]}${index + 1}`;
      const tests = ['reads', 'writes', 'mixed'].map((name) => [
        name,
        Math.round(SPEEDS[model] * factor(serial, name)),
      ]);
      return driveAt(model, Object.fromEntries(tests), { device: { serial, firmware: '1.0' } });
    }),
  );

test('models are ranked, and the one odd unit is named with its test and gap', async () => {
  const { tables, summary } = await report(
    cohort(3, (serial, name) => (serial === 'F2' && name === 'writes' ? 0.375 : 1)),
  );
  expect(tables.Models.map((row) => [row.Model, row.Units, row.Rank, row['Odd Units']])).toEqual([
    ['Fast', 3, 1, 'F2'],
    ['Middling', 3, 2, null],
    ['Slow', 3, 3, null],
  ]);
  expect(summary.split('\n')[0]).toMatch(
    /Unit F2 of Fast is odd: its IOPS is 6[23]% below its siblings' in "writes"/,
  );
});

test('two units that differ are said to disagree', async () => {
  const { tables, summary } = await report(cohort(2, (serial) => (serial === 'F2' ? 0.5 : 1), ['Fast']));
  expect(summary).toContain('The units of Fast disagree');
  expect(tables.Models[0]['Odd Units']).toBeNull();
});

test('of 100 sound cohorts with 2% between units, at most 5 name an odd unit', async () => {
  const normal = normalsFrom(1);
  let named = 0;
  for (let count = 0; count < 100; count++) {
    const { tables } = await report(cohort(3, () => Math.exp(0.02 * normal())));
    named += Number(tables.Models.some((row) => row['Odd Units']));
  }
  expect(named).toBeLessThanOrEqual(5);
});
