// The few figures, in their own units, by which a buyer knows a drive.
import type { Analysis } from '../../analysis/analysis.js';
import { type CohortTest, completed, groupBy } from '../../analysis/cohort/cohort.js';
import { workloadClass } from '../../analysis/cohort/workload-shape.js';
import { plainName, rateMetric } from '../../analysis/figures/key-metrics.js';
import { thinPercentiles } from '../../analysis/figures/metrics.js';
import { type Unit, typicalFigure } from '../../analysis/models/models.js';
import type { Placed } from '../../analysis/scores/places.js';
import type { FigureName } from '../../model/results/columns.js';
import { type Column, filled, type Row, type Table } from './table.js';

const MOST_TESTS = 5;
const CLASSES = ['sequential reads', 'sequential writes', 'random reads', 'random writes', 'random mixes'];
const [TAIL, AMPLIFICATION] = ['2-nines Percentile Total', 'Drive Write Amplification'] as const;

/** All of a few tests. Of many, the one of each kind that a data sheet would quote: deep, and 4K or large. */
export function keyTests({ tests, drives }: Analysis): CohortTest[] {
  const done = tests.filter(
    (test) => 2 * drives.filter((drive) => completed(drive, test)).length >= drives.length,
  );
  if (done.length <= MOST_TESTS) return done;
  const byClass = groupBy(done, ({ shape }) => workloadClass(shape));
  const distance = ({ shape }: CohortTest): number =>
    Math.abs(Math.log((shape['Access Size'] ?? 1e-3) / (shape['Access Type'] === 'random' ? 4 : 1024)));
  const quoted = CLASSES.flatMap(
    (name) =>
      byClass
        .get(name)
        ?.toSorted((a, b) => distance(a) - distance(b) || (b.shape.QD ?? 0) - (a.shape.QD ?? 0))[0] ?? [],
  );
  return [...new Set([...quoted, ...done])].slice(0, Math.max(quoted.length, MOST_TESTS - 1));
}

/** Each key test's rate, the tail of the one that reads at random, and the amplification of the one that so writes. */
function keyFigures(analysis: Analysis): [CohortTest, FigureName][] {
  const tests = keyTests(analysis);
  function oneOf(wanted: string, metric: FigureName): [CohortTest, FigureName][] {
    const measured = tests.filter(({ key }) =>
      analysis.drives.some((drive) => drive.tests.get(key)?.figures[metric]),
    );
    const test = measured.find(({ shape }) => workloadClass(shape) === wanted) ?? measured[0];
    return test && !analysis.hidden.has(metric) ? [[test, metric]] : [];
  }
  return [
    ...tests.map((test): [CohortTest, FigureName] => [test, rateMetric(test.shape)]),
    ...oneOf('random reads', TAIL),
    ...oneOf('random writes', AMPLIFICATION),
  ];
}

/** A model's figures are those of its median unit. */
export function keyFiguresTable(analysis: Analysis, shown: readonly Placed[]): Table {
  const figures = keyFigures(analysis).map(([test, metric]) => {
    const unit = metric === TAIL ? '99% latency, ms' : metric === AMPLIFICATION ? 'WAF' : plainName(metric);
    return { test, metric, name: `${test.description}: ${unit}` };
  });
  const rows = shown.map((placed): Row => {
    const { name, runs } = placed;
    const units: Unit[] = analysis.models.find((model) => model === placed)?.model.units ?? [{ name, runs }];
    const { capacityBytes } = runs[0]!.run.device;
    const thin = figures.filter(({ test, metric }) =>
      runs.every((run) => thinPercentiles(run.tests.get(test.key)?.figures ?? {}).includes(metric)),
    );
    return {
      cells: {
        'Display Name': name,
        'Capacity, GB': capacityBytes && capacityBytes / 1e9,
        ...Object.fromEntries(
          figures.map((each) => [each.name, typicalFigure(units, each.test, each.metric)]),
        ),
      },
      tones: Object.fromEntries(thin.map((each) => [each.name, 'unsure'])),
    };
  });
  const numbers = ['Capacity, GB', ...figures.map(({ name }) => name)].map((name): Column => ({
    name,
    kind: 'figure',
  }));
  return filled({
    name: 'Key Figures',
    columns: [{ name: 'Display Name', kind: 'text' }, ...numbers],
    rows: () => rows,
  });
}
