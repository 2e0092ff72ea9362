// The summary of a report on one drive, which has no ranking.
import type { Analysis } from '../../analysis/analysis.js';
import type { Drive, Measured, Measurement } from '../../analysis/cohort/cohort.js';
import { thinPercentiles } from '../../analysis/figures/metrics.js';
import type { FigureName } from '../../model/results/columns.js';
import { type Column, filled, formatNumber, type Row, type Table } from './table.js';

const MOST_STREAMS_SHOWN = 8;

const FIGURES: [title: string, metric: FigureName][] = [
  ['IOPS', 'IOPS Total'],
  ['MB/s', 'MB/sec Total'],
  ['Mean ms', 'Avg Latency Total'],
  ['99% ms', '2-nines Percentile Total'],
  ['99.9% ms', '3-nines Percentile Total'],
  ['Flush mean ms', 'Avg Latency Flush'],
  ['Flush 99% ms', '2-nines Percentile Flush'],
  ['WAF', 'Drive Write Amplification'],
];

/** The answer of a latency search, a replay or a judged log, and then the kinds of warning. */
function remarksOn({ facts, figures, shape, warnings }: Measurement): string {
  const kinds = new Set(warnings.map(({ kind }) => kind));
  const [target, lag] = [facts['Target Latency'], facts['Avg Replay Lag']];
  const met = typeof target === 'number' && !kinds.has('latency-target-missed');
  return [
    // A fio log can give a verdict and no figure.
    figures['IOPS Total'] === undefined && facts['Steady State'] === 'steady' && 'steady',
    met && `depth ${shape.QD} keeps ${facts['Target Percentile']}% under ${formatNumber(target)} ms`,
    typeof lag === 'number' && `mean lag ${formatNumber(lag)} ms`,
    ...[...kinds].filter((kind) => !['few-samples', 'simulated', 'note'].includes(kind)),
  ]
    .filter(Boolean)
    .join(', ');
}

function rowOf(name: string, { figures }: Measured, remarks?: string): Required<Row> {
  const thin = thinPercentiles(figures);
  return {
    cells: {
      Test: name,
      ...Object.fromEntries(FIGURES.map(([title, metric]) => [title, figures[metric]])),
      Notes: remarks,
    },
    tones: Object.fromEntries(
      FIGURES.filter(([, metric]) => thin.includes(metric)).map(([title]) => [title, 'unsure']),
    ),
  };
}

/** One drive's tests at a glance. Columns that no test fills are left out. */
export function testsTable({ hidden }: Analysis, drive: Drive): Table {
  const rows = [...drive.tests.values()].flatMap((test): Row[] => {
    const total = rowOf(test.description, test, remarksOn(test));
    if (test.status === 'failed') total.tones.Notes = 'bad';
    const streams = test.streams.length <= MOST_STREAMS_SHOWN ? test.streams : [];
    return [total, ...streams.map((stream) => rowOf(`  ${stream.name}`, stream))];
  });
  const columns: Column[] = [
    { name: 'Test', kind: 'text' },
    ...FIGURES.filter(([, metric]) => !hidden.has(metric)).map(([name]): Column => ({
      name,
      kind: 'figure',
    })),
    { name: 'Notes', kind: 'prose' },
  ];
  return filled({ name: 'Tests', columns, rows: () => rows });
}
