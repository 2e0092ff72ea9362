import type { Analysis } from '../../analysis/analysis.js';
import type { Part } from '../../analysis/breakdown.js';
import type { Drive, Measured } from '../../analysis/cohort.js';
import type { Concern } from '../../analysis/cohort-warnings.js';
import { counted, listOf } from '../../analysis/names.js';
import { STORSCORE_POLICIES } from '../../analysis/policy.js';
import type { Standing } from '../../analysis/ranking.js';
import { describeWarning } from '../../model/warnings.js';
import { scoreColumn, standingCells } from './scores.js';
import { type Column, columnsOf, type Row, type Table } from './table.js';

/** Before a part's label, it keeps a test's description from taking the name of another column. */
export const PART_PREFIX = 'Relative: ';

const partName = ({ label, by }: Part): string =>
  `${PART_PREFIX}${label}${by === 'metric' ? ', all tests' : ''}`;

export function simulatedNotice({ drives }: Analysis): string | undefined {
  const simulated = drives.filter((drive) => drive.simulated).map(({ name }) => name);
  if (simulated.length === 0) return undefined;
  const which = simulated.length === drives.length ? undefined : `this concerns ${listOf(simulated, 5)}`;
  return describeWarning({ kind: 'simulated', detail: which });
}

export function rankingLegend({ baseline, relative }: Analysis): string {
  const metrics = Object.keys(relative.policy.metrics).map((metric) => metric.replace(/ Total$/, ''));
  const tests = counted(new Set(relative.terms.map(({ test }) => test)).size, 'test');
  const hundred = baseline ? `${baseline.name} is 100` : '100 would be the best in everything';
  return `Higher is better, and ${hundred}. The Relative Score is a geometric mean of ${listOf(metrics, 4)} over ${tests}; the shaded columns are its parts.`;
}

function limitsCell({ limits: { checked, missed } }: Standing): string | undefined {
  if (checked === 0) return undefined;
  return missed > 0 ? `${missed} missed` : 'all met';
}

export function summaryTable(analysis: Analysis): Table {
  const { standings, parts, relative, checks } = analysis;
  const others = analysis.scores.filter(
    (score) => score !== relative && score.values.size > 0 && !STORSCORE_POLICIES.includes(score.policy),
  );
  return {
    name: 'Summary',
    columns: [
      ...columnsOf({ 'Display Name': 'text', Rank: 'plain' }),
      scoreColumn(relative),
      ...parts.map((part): Column => ({ name: partName(part), kind: 'whole' })),
      ...others.map(scoreColumn),
      ...columnsOf(checks.length > 0 ? { Limits: 'text', Verdict: 'prose' } : { Verdict: 'prose' }),
    ],
    rows: () =>
      standings.map((standing) => ({
        cells: {
          ...standingCells(analysis, standing),
          ...Object.fromEntries(parts.map((part, index) => [partName(part), standing.parts[index]])),
          Limits: limitsCell(standing),
        },
        tones: { Limits: standing.limits.missed > 0 ? 'bad' : 'good' },
      })),
  };
}

const MOST_STREAMS_SHOWN = 8;

/** One drive's tests at a glance. Columns that no test fills are left out. */
export function testsTable({ hidden }: Analysis, drive: Drive): Table {
  const cellsOf = (name: string, { figures }: Measured): Row['cells'] => ({
    Test: name,
    IOPS: figures['IOPS Total'],
    'MB/s': figures['MB/sec Total'],
    'Mean ms': figures['Avg Latency Total'],
    '99% ms': figures['2-nines Percentile Total'],
    '99.9% ms': figures['3-nines Percentile Total'],
    WAF: hidden.has('Drive Write Amplification') ? undefined : figures['Drive Write Amplification'],
  });
  const rows = [...drive.tests.values()].flatMap((test): Row[] => {
    const doubts = new Set(
      test.warnings.map(({ kind }) => kind).filter((kind) => kind !== 'few-samples' && kind !== 'simulated'),
    );
    const streams = test.streams.length <= MOST_STREAMS_SHOWN ? test.streams : [];
    return [
      { cells: { ...cellsOf(test.description, test), Warnings: [...doubts].join(', ') } },
      ...streams.map((stream) => ({ cells: cellsOf(`  ${stream.name}`, stream) })),
    ];
  });
  const columns = columnsOf({
    Test: 'text',
    IOPS: 'whole',
    'MB/s': 'tenths',
    'Mean ms': 'milliseconds',
    '99% ms': 'milliseconds',
    '99.9% ms': 'milliseconds',
    WAF: 'hundredths',
    Warnings: 'prose',
  });
  return {
    name: 'Tests',
    columns: columns.filter(({ name }) => rows.some(({ cells }) => cells[name])),
    rows: () => rows,
  };
}

/** A warning with the drives and tests that it concerns, as one sentence or two. */
function concernText({ drives, tests }: Analysis, concern: Concern): string {
  const which = (names: string[], all: number, noun: string): string =>
    names.length === all && all > 2 ? `all ${counted(all, noun)}` : listOf(names);
  const places = [
    drives.length > 1 && `On ${which(concern.drives, drives.length, 'drive')}`,
    concern.tests.length > 0 &&
      `${drives.length > 1 ? 'in' : 'In'} ${which(concern.tests, tests.length, 'test')}`,
  ].filter(Boolean);
  return places.length > 0 ? `${concern.message} ${places.join(', ')}.` : concern.message;
}

/** The concerns to list under the summary. That the drives are simulated stands above it. */
export function listedConcerns(analysis: Analysis): string[] {
  return analysis.concerns
    .filter(({ kind }) => kind !== 'simulated')
    .map((concern) => concernText(analysis, concern));
}

export function warningsTable({ concerns }: Analysis): Table {
  return {
    name: 'Warnings',
    columns: columnsOf({ Kind: 'text', Warning: 'prose', Drives: 'prose', Tests: 'prose' }),
    rows: () =>
      concerns.map(({ kind, message, drives, tests }) => ({
        cells: { Kind: kind, Warning: message, Drives: drives.join('; '), Tests: tests.join('; ') },
      })),
  };
}
