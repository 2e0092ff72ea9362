// Which charts the workbook has, and their numbers.
import type { Analysis } from '../../analysis/analysis.js';
import { type CohortTest, figureOf } from '../../analysis/cohort/cohort.js';
import { findPlacementPairs, findSweeps, type Sweep } from '../../analysis/cohort/related-tests.js';
import type { FigureName } from '../../model/results/columns.js';
import { formatBlockSize, KIB } from '../../model/units.js';
import { SERIES_COLORS } from '../palette.js';

export interface Chart {
  title: string;
  /** `ranking` is horizontal bars, `columns` upright ones, and `curves` lines from point to point. */
  kind: 'ranking' | 'columns' | 'curves';
  xTitle: string;
  yTitle: string;
  logarithmic?: boolean;
  xs: string[];
  /** `place` picks the colour, so that a drive has the same one on every chart. */
  series: { name: string; place: number; values: (number | undefined)[] }[];
}

const MOST_BARS = 16;
const MOST_TESTS = 8;

function scoreCharts({ standings, parts }: Analysis): Chart[] {
  const ranked = standings.filter(({ score }) => score !== undefined).slice(0, MOST_BARS);
  if (ranked.length < 2) return [];
  return [
    {
      title: `Relative Score${standings.length > MOST_BARS ? `, best ${ranked.length} drives` : ''}: higher is better`,
      kind: 'ranking',
      xTitle: 'Drive',
      yTitle: 'Relative Score',
      xs: ranked.map(({ drive }) => drive.name),
      series: [{ name: 'Relative Score', place: 0, values: ranked.map(({ score }) => score) }],
    },
    {
      title: 'Parts of the Relative Score',
      kind: 'columns',
      xTitle: 'Part',
      yTitle: 'Relative Score',
      xs: parts.map(({ label }) => label),
      series: ranked
        .slice(0, SERIES_COLORS.length)
        .map((each, place) => ({ name: each.drive.name, place, values: each.parts })),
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

export function chartsOf(analysis: Analysis): Chart[] {
  const { tests, hidden } = analysis;
  const drives = analysis.standings.slice(0, SERIES_COLORS.length).map(({ drive }) => drive);
  const seriesOf = (shown: readonly CohortTest[], metric: FigureName): Chart['series'] =>
    drives
      .map((drive, place) => ({
        name: shown.some(({ key }) => drive.tests.get(key)?.facts.Placement === 'not placed')
          ? `${drive.name} (not placed)`
          : drive.name,
        place,
        values: shown.map((test) => figureOf(drive, test, metric) || undefined),
      }))
      .filter(({ values }) => values.some(Boolean) && !hidden.has(metric));

  function byTest(
    title: string,
    metric: FigureName,
    yTitle: string,
    candidates: readonly CohortTest[],
  ): Chart {
    const measured = candidates.filter((test) => drives.some((drive) => figureOf(drive, test, metric)));
    const shown = measured.slice(0, MOST_TESTS);
    // Labels wrap only at spaces, and one that cannot wrap is tilted over half the chart.
    const xs = shown.map(({ description }) => description.replace(/(?<=\w)[-_](?=\w)/g, ' '));
    return {
      title:
        measured.length > shown.length
          ? `${title}, first ${shown.length} of ${measured.length} tests`
          : title,
      kind: 'columns',
      xTitle: 'Test',
      yTitle,
      logarithmic: yTitle === 'ms',
      xs,
      series: seriesOf(shown, metric),
    };
  }
  function bySweep(axis: 'depth' | 'size', rate: FigureName, rateTitle: string): Chart[] {
    const xTitle = axis === 'depth' ? 'Queue depth' : 'Block size';
    return twoSweeps(findSweeps(tests, axis)).flatMap(({ label, points }): Chart[] => {
      const shown = points.map(({ test }) => test);
      const shared = {
        kind: 'curves' as const,
        xTitle,
        xs: points.map(({ x }) => (axis === 'depth' ? String(x) : formatBlockSize(x * KIB))),
      };
      return [
        { ...shared, title: `${rateTitle}: ${label}`, yTitle: rateTitle, series: seriesOf(shown, rate) },
        {
          ...shared,
          title: `99th percentile latency: ${label}`,
          yTitle: 'ms',
          logarithmic: true,
          series: seriesOf(shown, '2-nines Percentile Total'),
        },
      ];
    });
  }

  const sweeps = [...bySweep('depth', 'IOPS Total', 'IOPS'), ...bySweep('size', 'MB/sec Total', 'MB/s')];
  const listed = tests.length <= MOST_TESTS || sweeps.length === 0 ? tests : [];
  const paired = findPlacementPairs(analysis.drives, tests).flatMap(({ unplaced, placed }) => [
    unplaced,
    placed,
  ]);
  const amplification = ['Drive Write Amplification', 'NAND / host writes: lower is better'] as const;
  const charts = [
    ...scoreCharts(analysis),
    byTest('Throughput', 'MB/sec Total', 'MB/s', listed),
    byTest('99th percentile latency', '2-nines Percentile Total', 'ms', listed),
    ...sweeps,
    byTest('Write amplification without and with placement', ...amplification, paired),
    byTest(
      'Write amplification',
      ...amplification,
      tests.filter((test) => !paired.includes(test)),
    ),
  ];
  // A chart gets pasted into a slide, where nothing else would say so.
  const label = analysis.simulated ? ' (simulated)' : '';
  const best = analysis.drives.length > drives.length ? `, best ${drives.length} drives` : '';
  return charts
    .filter(({ series }) => series.length > 0)
    .map((chart) => ({ ...chart, title: chart.title + (chart.kind === 'ranking' ? '' : best) + label }));
}
