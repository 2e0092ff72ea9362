import type { Measurement } from '../../analysis/cohort/cohort.js';
import { findPlacementPairs, findSweeps } from '../../analysis/cohort/related-tests.js';
import { thinPercentiles } from '../../analysis/figures/metrics.js';
import { type FigureName, PERCENTILES } from '../../model/results/columns.js';
import { describeWarning } from '../../model/results/warnings.js';
import type { Document } from '../document.js';
import { SERIES_COLORS } from '../palette.js';
import { chartedDrives, tellingDrives } from '../summary/charted.js';
import { safeText } from '../tables/table.js';
import type { PageData, PageResult, PageSweep, SweepAxis } from './data.js';
import { plottedCharts } from './page-charts.js';

/** Results of one test on one drive, some 2 kB each. A fleet's page leaves out its least telling drives. */
const MOST_RESULTS = 6000;
const [FEWEST_DRIVES, MOST_DRIVES] = [24, 100];

const METRICS = [
  'IOPS Total',
  'MB/sec Total',
  'Avg Latency Total',
  'Min Latency Total',
  ...Object.keys(PERCENTILES).map((name) => `${name} Total`),
  'Max Latency Total',
  'IOs Total',
  'Drive Write Amplification',
] as FigureName[];

/** As JSON that is safe inside a script element. */
export function pageData(document: Document): string {
  const { analysis } = document;
  const { tests, drives, outliers, hidden, simulated } = analysis;
  const most = Math.min(MOST_DRIVES, Math.max(FEWEST_DRIVES, MOST_RESULTS / tests.length));
  const metrics = METRICS.filter((metric) => !hidden.has(metric));
  const indexes = new Map(tests.map((test, index) => [test, index]));
  const notes = new Map<string, number>();
  const noteIndex = (text: string): number => notes.get(text) ?? notes.set(text, notes.size).size - 1;

  function result(test: Measurement): PageResult {
    const thin = thinPercentiles(test.figures);
    const marks = outliers.get(test) ?? {};
    return {
      figures: metrics.map((metric) => test.figures[metric]),
      tones: metrics.map((metric) => marks[metric]?.[0] ?? (thin.includes(metric) ? 'u' : '-')).join(''),
      margin: test.margins['IOPS Total'],
      notes: test.warnings
        .filter(({ kind }) => kind !== 'simulated' && kind !== 'few-samples')
        .map((each) => noteIndex(describeWarning(each))),
      unplaced: test.facts.Placement === 'not placed' || undefined,
      ...test.curves,
    };
  }
  const sweeps = (axis: SweepAxis): PageSweep[] =>
    findSweeps(tests, axis).map(({ label, points }) => ({
      label,
      xs: points.map(({ x }) => x),
      tests: points.map(({ test }) => indexes.get(test)!),
    }));
  const data: PageData = {
    simulated,
    metrics,
    percentiles: PERCENTILES,
    colors: SERIES_COLORS.map((rgb) => `#${rgb}`),
    tests: tests.map(({ description }) => description),
    plots: plottedCharts(document),
    allDrives: drives.length,
    charted: chartedDrives(analysis).length,
    drives: tellingDrives(analysis)
      .slice(0, most)
      .map(({ drive, name }) => ({
        name,
        results: tests.map(({ key }) => drive.tests.get(key)).map((test) => test && result(test)),
      })),
    notes: [...notes.keys()],
    sweeps: { depth: sweeps('depth'), size: sweeps('size') },
    placements: findPlacementPairs(drives, tests).map(({ unplaced, placed }) => [
      indexes.get(unplaced)!,
      indexes.get(placed)!,
    ]),
  };
  const json = JSON.stringify(data, (key, value: unknown) => {
    if (typeof value === 'string') return safeText(value);
    // Seven digits are more than any chart or table shows, but 99.9999999 needs all of its own.
    return typeof value === 'number' && !(key in PERCENTILES) && !Number.isInteger(value)
      ? Number(value.toPrecision(7))
      : value;
  });
  return json.replaceAll('<', '\\u003c');
}
