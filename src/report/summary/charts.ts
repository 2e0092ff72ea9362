// Which charts a report has, and their numbers.
import type { Analysis } from '../../analysis/analysis.js';
import { type CohortTest, figureOf } from '../../analysis/cohort/cohort.js';
import { findPlacementPairs, findSweeps, type Sweep } from '../../analysis/cohort/related-tests.js';
import type { FigureName } from '../../model/results/columns.js';
import { formatBlockSize, KIB } from '../../model/units.js';
import type { Chart } from '../document.js';
import { SERIES_COLORS, TONE_COLORS } from '../palette.js';
import { keyTests } from '../tables/key-figures.js';
import { chartedDrives, contestants } from './charted.js';

const MOST_BARS = 12;
const MOST_TESTS = 8;
const UNCHARTED_COLOR = 'A9B1B9';
const TAIL = '2-nines Percentile Total';

/** Labels wrap only at spaces, and one that cannot wrap is tilted over half the chart. */
const wrappable = (label: string): string => label.replace(/(?<=\w)[-_](?=\w)/g, ' ');

/** Among the units of one model, the slowest are the news. */
function unitsChart({ models: [only], oddities }: Analysis): Chart {
  const shown = only!.scored.slice(0, MOST_BARS);
  const odd = new Set(oddities.flatMap(({ units }) => units));
  return {
    title: `Relative Score, ${shown.length < only!.scored.length ? `the ${shown.length} slowest units` : 'slowest unit first'}`,
    kind: 'ranking',
    xTitle: 'Unit',
    yTitle: 'Relative Score',
    xs: shown.map(({ unit }) => unit.name),
    series: [{ name: 'Relative Score', place: 0, values: shown.map(({ score }) => score) }],
    colors: shown.map(({ unit }) => (odd.has(unit) ? TONE_COLORS.bad : SERIES_COLORS[0]!)),
  };
}

export function scoreCharts(analysis: Analysis): Chart[] {
  const { parts, models, byModel } = analysis;
  if (byModel && models.length === 1 && models[0]!.scored.length > 1)
    return [unitsChart(analysis), keyCharts(analysis)[0]!];
  const ranked = contestants(analysis).filter(({ score }) => score !== undefined);
  if (ranked.length < 2) return [];
  const [bars, coloured] = [ranked.slice(0, MOST_BARS), ranked.slice(0, SERIES_COLORS.length)];
  const best = ({ length }: readonly unknown[]): string => (length < ranked.length ? `, best ${length}` : '');
  return [
    {
      title: `Relative Score${best(bars)}: higher is better`,
      kind: 'ranking',
      xTitle: 'Drive',
      yTitle: 'Relative Score',
      xs: bars.map(({ name }) => name),
      series: [{ name: 'Relative Score', place: 0, values: bars.map(({ score }) => score) }],
      colors: bars.map((_, place) => SERIES_COLORS[place] ?? UNCHARTED_COLOR),
    },
    {
      title: `Score by workload${best(coloured)}`,
      kind: 'columns',
      xTitle: 'Workload',
      yTitle: 'Relative Score',
      xs: parts.flatMap(({ label, by }) => (by === 'workload' ? wrappable(label) : [])),
      series: coloured.map((each, place) => ({
        name: each.name,
        place,
        values: each.parts.filter((_, index) => parts[index]!.by === 'workload'),
      })),
    },
  ];
}

/** The longest sweep that only reads and the longest that only writes, or else the longest. */
function twoSweeps(sweeps: readonly Sweep[]): Sweep[] {
  const pure = [0, 100].flatMap(
    (mix) => sweeps.find(({ points }) => points[0]!.test.shape['W Mix'] === mix) ?? [],
  );
  return [...new Set([...pure, ...sweeps])].slice(0, 2);
}

/** Makers of charts that have a series for each charted drive. */
function chartMakers(analysis: Analysis): {
  byTest(title: string, metric: FigureName, yTitle: string, candidates: readonly CohortTest[]): Chart;
  bySweep(axis: 'depth' | 'size', rate: FigureName, rateTitle: string): Chart[];
} {
  const drives = chartedDrives(analysis);
  const some =
    analysis.drives.length > drives.length ? `, ${drives.length} of ${analysis.drives.length} drives` : '';
  const seriesOf = (shown: readonly CohortTest[], metric: FigureName): Chart['series'] =>
    drives
      .map(({ drive, name, place }) => ({
        name: shown.some(({ key }) => drive.tests.get(key)?.facts.Placement === 'not placed')
          ? `${name} (not placed)`
          : name,
        place,
        values: shown.map((test) => figureOf(drive, test, metric) || undefined),
      }))
      .filter(({ values }) => values.some(Boolean) && !analysis.hidden.has(metric));
  return {
    byTest(title, metric, yTitle, candidates) {
      const measured = candidates.filter((test) => drives.some(({ drive }) => figureOf(drive, test, metric)));
      const shown = measured.slice(0, MOST_TESTS);
      const first =
        measured.length > shown.length ? `, first ${shown.length} of ${measured.length} tests` : '';
      return {
        title: title + first + some,
        kind: 'columns',
        xTitle: 'Test',
        yTitle,
        logarithmic: yTitle === 'ms',
        xs: shown.map(({ description }) => wrappable(description)),
        series: seriesOf(shown, metric),
      };
    },
    bySweep: (axis, rate, rateTitle) =>
      twoSweeps(findSweeps(analysis.tests, axis)).flatMap(({ label, points }): Chart[] => {
        const shown = points.map(({ test }) => test);
        const shared = {
          kind: 'curves' as const,
          xTitle: axis === 'depth' ? 'Queue depth' : 'Block size',
          xs: points.map(({ x }) => (axis === 'depth' ? String(x) : formatBlockSize(x * KIB))),
        };
        return [
          {
            ...shared,
            title: `${rateTitle}: ${label}${some}`,
            yTitle: rateTitle,
            series: seriesOf(shown, rate),
          },
          {
            ...shared,
            title: `99th percentile latency: ${label}${some}`,
            yTitle: 'ms',
            logarithmic: true,
            series: seriesOf(shown, TAIL),
          },
        ];
      }),
  };
}

/** Throughput and tail latency in the key tests. */
export function keyCharts(analysis: Analysis, tests: readonly CohortTest[] = keyTests(analysis)): Chart[] {
  const makers = chartMakers(analysis);
  return [
    makers.byTest('Throughput', 'MB/sec Total', 'MB/s', tests),
    makers.byTest('99th percentile latency', TAIL, 'ms', tests),
  ];
}

export function testCharts(analysis: Analysis): Chart[] {
  const { tests, drives } = analysis;
  const makers = chartMakers(analysis);
  const sweeps = [
    ...makers.bySweep('depth', 'IOPS Total', 'IOPS'),
    ...makers.bySweep('size', 'MB/sec Total', 'MB/s'),
  ];
  const paired = findPlacementPairs(drives, tests).flatMap(({ unplaced, placed }) => [unplaced, placed]);
  const amplification = ['Drive Write Amplification', 'NAND / host writes: lower is better'] as const;
  return [
    ...keyCharts(analysis, tests.length <= MOST_TESTS ? tests : undefined),
    ...sweeps,
    makers.byTest('Write amplification without and with placement', ...amplification, paired),
    makers.byTest(
      'Write amplification',
      ...amplification,
      tests.filter((test) => !paired.includes(test)),
    ),
  ];
}
