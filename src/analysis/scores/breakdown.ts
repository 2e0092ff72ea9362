import type { FigureName } from '../../model/results/columns.js';
import { groupBy } from '../cohort/cohort.js';
import { WORKLOAD_CLASSES, workloadClass } from '../cohort/workload-shape.js';
import { percentileOf } from '../figures/metrics.js';
import type { Term } from './policy.js';

/** Up to this many tests are shown one by one, and more by their kind of work. */
const MOST_PARTS = 6;

/** A slice of the Relative Score: it is the same mean, over fewer terms. */
export interface Part {
  label: string;
  by: 'workload' | 'metric';
  terms: Term[];
}

function metricClass(metric: FigureName): string {
  const percent = percentileOf(metric)?.percent;
  if (percent !== undefined) return percent > 50 ? 'tail latency' : 'median latency';
  return /^(MB|MiB|IOPS)/.test(metric) ? 'throughput' : metric;
}

export function breakDown(terms: readonly Term[]): Part[] {
  const byTest = groupBy(terms, ({ test }) => test.description);
  const byWorkload =
    byTest.size <= MOST_PARTS
      ? [...byTest]
      : [...groupBy(terms, ({ test }) => workloadClass(test.shape))].sort(
          ([a], [b]) => WORKLOAD_CLASSES.indexOf(a) - WORKLOAD_CLASSES.indexOf(b),
        );
  const byMetric = [...groupBy(terms, ({ metric }) => metricClass(metric))];
  return [
    ...byWorkload.map(([label, own]): Part => ({ label, by: 'workload', terms: own })),
    ...byMetric.map(([label, own]): Part => ({ label, by: 'metric', terms: own })),
  ];
}
