import { expect, test } from 'vitest';
import { isFioSteady, isSniaSteady } from '../../../src/model/results/steady-rule.js';

test.each([
  [[90, 110, 100, 110, 90], true],
  [[89, 110, 100, 110, 90], false],
  [[105, 102.5, 100, 97.5, 95], true],
  [[1.05, 1.025, 1, 0.975, 0.95], true],
  [[106, 103, 100, 97, 94], false],
  [[100, 100, 118, 100, 100], true],
  [[900, 100, 100, 100, 100, 100], true],
  [[100, 100, 100, 100], false],
  [[0, 0, 0, 0, 0], false],
  [[100, 100, NaN, 100, 100], false],
  [[], false],
])('SNIA on %j: %s', (rounds, steady) => {
  expect(isSniaSteady(rounds)).toBe(steady);
});

// The last four have a mean of 100, a largest deviation of 3 and a slope of 2.
const SAMPLES = [500, 97, 99, 101, 103];

test.each([
  ['iops', 3.1, false, true],
  ['iops', 3, false, false],
  ['bw', 3.1, true, true],
  ['bw', 2.9, true, false],
  ['iops_slope', 2.1, false, true],
  ['bw_slope', 1.9, true, false],
])("fio's %s with a tolerance of %d (relative: %s): %s", (rule, value, relative, steady) => {
  expect(isFioSteady(SAMPLES, { rule, windowSamples: 4, tolerance: { value, relative } })).toBe(steady);
});

test("fio's rules need a whole window with some I/O in it", () => {
  const settings = { rule: 'iops', windowSamples: 3, tolerance: { value: 10, relative: false } };
  expect([isFioSteady([5, 5], settings), isFioSteady([0, 0, 0], settings)]).toEqual([false, false]);
});
