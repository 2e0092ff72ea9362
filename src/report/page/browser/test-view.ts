import type { FigureName } from '../../../model/results/columns.js';
import type { PageApproach, PageDrive, PageRate } from '../data.js';
import { addGrid, choice, element, number, section } from './elements.js';
import { addPlot, type Line, type Points } from './plot.js';
import { data, driveLook, figure, lookOf, type MaybeResult, shownDrives, toneOf } from './state.js';

const TEST_COLUMNS: Record<string, FigureName> = {
  IOPS: 'IOPS Total',
  'MB/s': 'MB/sec Total',
  'Mean ms': 'Avg Latency Total',
  'Median ms': '50th Percentile Total',
  '99% ms': '2-nines Percentile Total',
  '99.9% ms': '3-nines Percentile Total',
  '99.999% ms': '5-nines Percentile Total',
  'Max ms': 'Max Latency Total',
  WAF: 'Drive Write Amplification',
};
const VERDICTS = { steady: 'Steady', 'not-steady': 'Not steady', assumed: 'Assumed steady' };
const SECONDS = { label: 'Seconds' };

function testTable(test: number): HTMLElement {
  const columns = Object.entries(TEST_COLUMNS).filter(([, metric]) =>
    data.drives.some(({ results }) => figure(results[test], metric) !== null),
  );
  const row = (tag: 'td' | 'th', name: string, cells: HTMLElement[], notes: string): HTMLElement =>
    element(
      'tr',
      {},
      element(tag, { className: 'text' }, name),
      ...cells,
      element(tag, { className: 'prose' }, notes),
    );
  const rows = shownDrives().map(({ name, results: { [test]: result } }) => {
    const cells = columns.map(([title, metric]) => {
      const noise =
        metric === 'IOPS Total' &&
        result?.margin &&
        element('small', {}, ` ± ${(100 * result.margin).toFixed(1)}%`);
      const cell = element(
        'td',
        { className: toneOf(result, metric) },
        number(figure(result, metric)),
        noise,
      );
      cell.dataset.label = title;
      return cell;
    });
    return row(
      'td',
      name,
      cells,
      result ? result.notes.map((note) => data.notes[note]).join(' ') : 'No result.',
    );
  });
  const head = row(
    'th',
    'Drive',
    columns.map(([title]) => element('th', {}, title)),
    'Warnings',
  );
  return element(
    'div',
    { className: 'scroll' },
    element('table', {}, element('thead', {}, head), element('tbody', {}, ...rows)),
  );
}

/** It ends where the I/Os do: no share is smaller than one of them. */
function exceedance(result: MaybeResult): Points {
  const points = Object.entries({ 'Min Latency': 0, ...data.percentiles })
    .map(([name, percent]): [number, number] => [
      figure(result, `${name} Total` as FigureName) ?? 0,
      Number((1 - percent / 100).toPrecision(3)),
    ])
    .filter(([latency, share]) => latency > 0 && share * (figure(result, 'IOs Total') ?? 0) >= 1);
  // Equal latencies make an upright step, and a line needs its x values to rise.
  const xs = points.map(([latency], index) => latency * (1 + index * 1e-9));
  return { xs, ys: points.map(([, share]) => share) };
}

function rateLine({ intervalSeconds = 1, megabytesPerSecond: ys = [] }: Partial<PageRate> = {}): Points {
  return { xs: ys.map((_, index) => (index + 1) * intervalSeconds), ys };
}

function addCohortPlots(grid: HTMLElement, test: number): void {
  const lines = (lineOf: (result: MaybeResult) => Points): Line[] =>
    shownDrives().map((drive) => ({ ...driveLook(drive), ...lineOf(drive.results[test]) }));
  const oneIn = (share: number): string =>
    share === 1 ? 'all' : `1 in ${new Intl.NumberFormat('en-US', { notation: 'compact' }).format(1 / share)}`;
  addPlot(grid, {
    title: 'Latency exceedance',
    hint: 'How many I/Os took longer than a given time. Further left is better.',
    x: { label: 'Latency, ms', log: true },
    y: { label: 'I/Os slower', log: true, share: true, format: oneIn },
    lines: lines(exceedance),
  });
  addPlot(grid, {
    title: 'Throughput during the measurement',
    hint: 'A level line is a consistent drive.',
    x: SECONDS,
    y: { label: 'MB/s' },
    lines: lines((result) => rateLine(result?.total)),
  });
}

function approachHint({ verdict, rule, ageingSeconds, window }: PageApproach): string {
  const aged = ageingSeconds ? `, after ${number(ageingSeconds)} s of ageing at full speed` : '';
  return `${VERDICTS[verdict]} by the rule "${rule}"${aged}.${window ? ' The shaded rounds were judged.' : ''}`;
}

function addDrivePlots(grid: HTMLElement, { name, results }: PageDrive, test: number): void {
  const { approach, streams = [] } = results[test] ?? {};
  // A SNIA test tracks IOPS, MB/s or latency, and these cannot share an axis.
  for (const unit of new Set(approach?.streams.map((stream) => stream.unit))) {
    if (!approach) break;
    addPlot(grid, {
      title: `Approach to steady state: ${name}`,
      hint: approachHint(approach),
      x: SECONDS,
      y: { label: unit },
      shaded: approach.window,
      lines: approach.streams.map(({ name: label, rounds: ys, unit: own }, index) => ({
        label,
        ...lookOf(index),
        xs: approach.seconds.slice(0, ys.length),
        ys: own === unit ? ys : [],
      })),
    });
  }
  addPlot(grid, {
    title: `Streams: ${name}`,
    hint: 'Each stream during the measurement.',
    x: SECONDS,
    y: { label: 'MB/s' },
    lines: streams.map((stream, index) => ({ label: stream.name, ...lookOf(index), ...rateLine(stream) })),
  });
}

export function testSection(): (() => void) | undefined {
  if (data.tests.length === 0) return undefined;
  const richness = (result: MaybeResult): number =>
    (result?.approach?.seconds.length ?? 0) + (result?.streams?.length ? 0.5 : 0);
  const scores = data.drives[0]!.results.map(richness);
  const test = choice('Test', data.tests, scores.indexOf(Math.max(...scores)));
  const drive = choice(
    'Steady state and streams of',
    data.drives.map(({ name }) => name),
  );
  const detailed = data.drives.length > 1 && data.drives.some(({ results }) => results.some(richness));
  return section('test', 'One test in detail', detailed ? [test, drive] : [test], (body) => {
    const legend = `${data.drives.length > 2 ? 'Green and red are good and bad outliers. ' : ''}Grey italics rest on too few I/Os.`;
    body.append(element('p', { className: 'hint' }, legend), testTable(test.index));
    const grid = addGrid(body);
    addCohortPlots(grid, test.index);
    addDrivePlots(grid, data.drives[drive.index]!, test.index);
  });
}
