import { mean, median, medianAbsoluteDeviation, standardDeviation } from 'simple-statistics';
import type { FigureName } from '../../model/results/columns.js';
import type { CohortTest, Drive, Measurement } from '../cohort/cohort.js';
import { JUDGED_METRICS, senseOf } from '../figures/metrics.js';

/** StorScore's numbering: 1 is mean and standard deviation, 2 is median and median absolute deviation. */
export type OutlierMethod = 1 | 2;
export type Outliers = Map<Measurement, Partial<Record<FigureName, 'good' | 'bad'>>>;

const FEWEST_DRIVES = 3;
/** Drives that agree closely have next to no deviation, and the least gap would count as an outlier. */
const LEAST_GAP = 0.02;

/** For each value: 1 if it is an outlier above the rest, -1 if below, and else 0. */
export function outlierSides(values: number[], method: OutlierMethod): number[] {
  if (values.length < FEWEST_DRIVES) return values.map(() => 0);
  const middle = median(values);
  const [centre, reach] =
    method === 1
      ? [mean(values), 2 * standardDeviation(values)]
      : [middle, 3 * medianAbsoluteDeviation(values)];
  // One odd drive in five lies at exactly two deviations, where rounding must not decide.
  const beyond = (gap: number, bound: number): boolean => Math.abs(gap) > bound * (1 + 1e-9);
  return values.map((value) =>
    beyond(value - centre, reach) && beyond(value - middle, LEAST_GAP * middle)
      ? Math.sign(value - centre)
      : 0,
  );
}

export function findOutliers(
  drives: readonly Drive[],
  tests: readonly CohortTest[],
  method: OutlierMethod,
): Outliers {
  const outliers: Outliers = new Map();
  for (const { key } of tests) {
    const measurements = drives.flatMap((drive) => drive.tests.get(key) ?? []);
    for (const metric of JUDGED_METRICS) {
      const measured = measurements.filter(({ figures }) => figures[metric] !== undefined);
      const values = measured.map(({ figures }) => figures[metric]!);
      outlierSides(values, method).forEach((side, index) => {
        if (side === 0) return;
        const marks = outliers.get(measured[index]!) ?? {};
        marks[metric] = side === senseOf(metric) ? 'good' : 'bad';
        outliers.set(measured[index]!, marks);
      });
    }
  }
  return outliers;
}
