import { expect, test } from 'vitest';
import { outlierSides } from '../../../src/analysis/scores/outliers.js';
import { drive, measured, report } from '../../support/cohorts.js';

test.each([
  ['the median sorts by value, not as text', [9, 10, 11, 100, 12], 2, [0, 0, 0, 1, 0]],
  // The median is 25 and its deviation 10. The upper middle value, 30, would leave 58 inside.
  ['an even count takes the mean of the middle two', [10, 20, 30, 58], 2, [0, 0, 0, 1]],
  ['two drives have no outlier', [1, 1000], 2, [0, 0]],
  ['nothing within 2% of the median is flagged', [100, 100, 100, 101.9, 97.9], 2, [0, 0, 0, 0, -1]],
  ['equal drives have none', [5, 5, 5], 1, [0, 0, 0]],
  ['one odd drive in six is beyond two deviations', [10, 10, 10, 10, 10, 4], 1, [0, 0, 0, 0, 0, -1]],
  ['one odd drive in five is exactly on them', [10, 10, 10, 10, 4], 1, [0, 0, 0, 0, 0]],
  ['the 2% hold for the mean too', [100, 100, 100, 100, 100, 101], 1, [0, 0, 0, 0, 0, 0]],
])('%s', (_, values, method, sides) => {
  expect(outlierSides(values, method)).toEqual(sides);
});

test('a high rate is good and a high latency bad, and only Total rows are judged', async () => {
  const twoStreams = (model, first, second, latencyMs = 1) =>
    drive(model, [
      measured('one', [
        { name: 'x', iops: first, latencyMs },
        { name: 'y', iops: second, latencyMs },
      ]),
    ]);
  const inputs = [
    twoStreams('A', 500, 500),
    twoStreams('B', 500, 500),
    twoStreams('Lopsided', 990, 10),
    twoStreams('Odd', 900, 900, 3),
  ];
  const { Outliers } = (await report(inputs)).tables;
  expect(new Set(Outliers.map((row) => row['Display Name']))).toEqual(new Set(['Odd']));
  const tones = Object.fromEntries(Outliers.map(({ Metric, Outlier }) => [Metric, Outlier]));
  expect(tones).toMatchObject({ 'IOPS Total': 'good', 'Avg Latency Total': 'bad' });
  expect((await report(inputs, { outlierMethod: 1 })).tables.Outliers).toEqual([]);
});
