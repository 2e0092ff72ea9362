import { mean, median, medianAbsoluteDeviation, standardDeviation } from 'simple-statistics';
import type { FigureName } from '../../model/results/columns.js';
import type { CohortTest, Measurement } from '../cohort/cohort.js';
import { JUDGED_METRICS, senseOf } from '../figures/metrics.js';

import type { Model } from '../models/models.js';

/** 1 and 2 are StorScore's: mean and standard deviation, and median and median absolute deviation. */
export const OUTLIER_METHODS = [1, 2, 3] as const;
export type OutlierMethod = (typeof OUTLIER_METHODS)[number];
export type Outliers = Map<Measurement, Partial<Record<FigureName, 'good' | 'bad'>>>;

const FEWEST_DRIVES = 3;
/** Drives that agree closely have next to no deviation, and the least gap would count as an outlier. */
const LEAST_GAP = 0.02;
/** A modified z-score of 3.5 (Iglewicz and Hoaglin, 1993), in median absolute deviations. */
const MODIFIED_Z_REACH = 3.5 / 0.6745;
/** A few drives often agree by luck, so among n of them a gap must be this share over the root of n. */
const FEW_DRIVES_GAP = 0.3;

/** For each value: 1 if it is an outlier above the rest, -1 if below, and else 0. */
export function outlierSides(values: number[], method: OutlierMethod): number[] {
  if (values.length < FEWEST_DRIVES) return values.map(() => 0);
  const middle = median(values);
  const centre = method === 1 ? mean(values) : middle;
  const reach =
    method === 1
      ? 2 * standardDeviation(values)
      : (method === 2 ? 3 : MODIFIED_Z_REACH) * medianAbsoluteDeviation(values);
  const least = Math.max(LEAST_GAP, method === 3 ? FEW_DRIVES_GAP / Math.sqrt(values.length) : 0);
  // One odd drive in five lies at exactly two deviations, where rounding must not decide.
  const beyond = (gap: number, bound: number): boolean => Math.abs(gap) > bound * (1 + 1e-9);
  return values.map((value) =>
    beyond(value - centre, reach) && beyond(value - middle, least * middle) ? Math.sign(value - centre) : 0,
  );
}

/** A run is held to the other runs of its model. One that has none is held to the other models. */
export function findOutliers(
  models: readonly Model[],
  tests: readonly CohortTest[],
  method: OutlierMethod,
): Outliers {
  const outliers: Outliers = new Map();
  function mark(judged: readonly Measurement[], metric: FigureName, others: readonly number[] = []): void {
    const values = judged.map(({ figures }) => figures[metric]!);
    const sides = outlierSides([...values, ...others], method);
    for (const [index, measurement] of judged.entries()) {
      if (sides[index] === 0) continue;
      const marks = outliers.get(measurement) ?? {};
      marks[metric] = sides[index] === senseOf(metric) ? 'good' : 'bad';
      outliers.set(measurement, marks);
    }
  }
  for (const { key } of tests) {
    const resultsOf = ({ runs }: Model): Measurement[] => runs.flatMap((run) => run.tests.get(key) ?? []);
    const lone = models.filter(({ runs }) => runs.length === 1).flatMap(resultsOf);
    const families = models.filter(({ runs }) => runs.length > 1).map(resultsOf);
    for (const metric of JUDGED_METRICS) {
      const has = ({ figures }: Measurement): boolean => figures[metric] !== undefined;
      const measured = families.map((family) => family.filter(has)).filter(({ length }) => length > 0);
      for (const family of measured) mark(family, metric);
      if (!lone.some(has)) continue;
      const medians = measured.map((family) => median(family.map(({ figures }) => figures[metric]!)));
      mark(lone.filter(has), metric, medians);
    }
  }
  return outliers;
}
