import { expect, test } from 'vitest';
import { bootstrapMargin } from '../../../src/analysis/figures/noise.js';
import { drive, measured, report } from '../../support/cohorts.js';

/** Seconds around `mean`, each keeping the share `memory` of the last one's distance from it. */
function seconds({ mean = 10_000, count = 400, memory = 0, seed = 1 }) {
  let [state, distance] = [seed * 7919, 0];
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const next = () => Math.round(mean + (distance = memory * distance + 2000 * (random() - 0.5)));
  return Array.from({ length: count + 50 }, next).slice(50);
}

test.each([0, 0.7])('the interval holds the true mean about 95 times in 100, with memory %s', (memory) => {
  const held = Array.from({ length: 1000 }, (_, index) => seconds({ memory, seed: index + 1 })).filter(
    (points) => {
      const mean = points.reduce((sum, point) => sum + point) / points.length;
      return Math.abs(mean - 10_000) <= bootstrapMargin(points) * mean;
    },
  );
  expect(held.length).toBeGreaterThan(915);
  expect(held.length).toBeLessThan(975);
});

test('a level series has no noise, and too short a one has no interval', () => {
  expect(
    [
      [5, 5, 5, 5],
      [5, 6],
      [0, 0, 0],
    ].map((points) => bootstrapMargin(points)),
  ).toEqual([0, undefined, undefined]);
});

test('drives within noise of each other tie, and one beyond it does not', async () => {
  const noisy = (model, mean, seed) =>
    drive(model, [measured('one', { perSecond: seconds({ mean, seed, memory: 0.7, count: 60 }) })]);
  const { scores, summary, rows } = await report([
    noisy('A', 10_000, 1),
    noisy('B', 10_050, 2),
    noisy('C', 8000, 3),
  ]);
  expect(scores('Rank')).toEqual({ A: 1, B: 1, C: 3 });
  expect(summary).toMatch(/^(A and B|B and A) tie for the lead/);
  expect(rows[0]['IOPS Total Low']).toBeLessThan(10_000);
  expect(rows[0]['IOPS Total High']).toBeGreaterThan(10_000);
});
