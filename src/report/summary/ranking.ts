// The sections that say which drive or model is ahead.
import type { Analysis } from '../../analysis/analysis.js';
import { plainName } from '../../analysis/figures/key-metrics.js';
import { counted, listOf } from '../../analysis/names.js';
import { LEAST_LEAD } from '../../analysis/scores/places.js';
import type { FigureName } from '../../model/results/columns.js';
import type { Section } from '../document.js';
import { heatColor } from '../palette.js';
import { keyFiguresTable } from '../tables/key-figures.js';
import { modelsTable } from '../tables/models.js';
import { finalScores, standingCells } from '../tables/scores.js';
import { otherScoreColumns, partCells, partColumn, summaryTable } from '../tables/summary.js';
import { cellText, type Column, filled, type Row, type Table, withColumns } from '../tables/table.js';
import { contestants } from './charted.js';
import { scoreCharts } from './charts.js';

/** So many rows leave room for the figures and charts on the first page. */
const MOST_ROWS = 12;
const MOST_ODD_NAMED = 3;

function scoreHint({ baseline, relative }: Analysis): string {
  const metrics = (Object.keys(relative.policy.metrics) as FigureName[]).map(plainName);
  const tests = counted(new Set(relative.terms.map(({ test }) => test)).size, 'test');
  const hundred = baseline ? `${baseline.name} is 100` : '100 would be the best in everything';
  return `The score is a geometric mean of ${listOf(metrics, 4)} over ${tests}; ${hundred}.`;
}

/** What a reader must know of the intervals. */
function intervalNote({ byModel, models }: Analysis): string {
  if (!byModel)
    return `The intervals cover the noise within one run, not the differences between runs or units: test several to see those. A gap under ${100 * LEAST_LEAD}% is a tie.`;
  const between = models.some(({ model }) => model.units.length > 1)
    ? 'units and runs, without the odd units, but not between production batches or hosts'
    : 'repeated runs, but not between units';
  return `A model has its median unit's score. The intervals cover the differences between ${between}.`;
}

function withInterval({ cells, tones }: Row): Row {
  const [low, high] = [cells['Relative Score Low'], cells['Relative Score High']];
  const interval =
    low === undefined ? undefined : `${cellText(low, 'tenths')} to ${cellText(high, 'tenths')}`;
  return { cells: { ...cells, '95% Interval': interval }, tones };
}

/** These columns of a ranking, with the interval as one. */
function briefly(table: Table, names: readonly string[], rows: readonly Row[]): Table {
  const extra: Column[] = [
    { name: 'Display Name', kind: 'text' },
    { name: '95% Interval', kind: 'text' },
  ];
  const columns = [...extra, ...table.columns.filter(({ name }) => name !== 'Display Name')];
  return filled(withColumns({ ...table, columns }, names), rows.map(withInterval));
}

function runsTable(analysis: Analysis, most: number): Table {
  const table = summaryTable(analysis);
  const names = [
    'Display Name',
    'Host',
    'Serial Number',
    'Outcome',
    'Rank',
    'Relative Score',
    '95% Interval',
    'Verdict',
  ];
  return briefly({ ...table, name: 'Runs' }, names, [...table.rows()].slice(0, most));
}

function briefModelsTable(analysis: Analysis): Table {
  const table = modelsTable(analysis);
  const rows = [...table.rows()].slice(0, MOST_ROWS).map(({ cells, tones }) => {
    const [worst, odd] = [cells['Worst Unit'], String(cells['Odd Units']).split(', ')];
    const own = {
      Model: cells['Display Name'],
      'Worst Unit': worst && `${worst}: ${cellText(cells['Worst Unit Score'], 'tenths')}`,
      'Odd Units': listOf(odd, MOST_ODD_NAMED),
    };
    return { cells: { ...cells, ...own }, tones };
  });
  const names = [
    'Model',
    'Units',
    'Outcome',
    'Rank',
    'Relative Score',
    '95% Interval',
    'Spread',
    'Worst Unit',
    'Odd Units',
    'Verdict',
  ];
  return briefly(table, names, rows);
}

/** Each part is blue near the best of its column, and red far from it. */
function partsTable(analysis: Analysis): Table {
  const parts = analysis.parts.map(partColumn);
  const rows = contestants(analysis)
    .slice(0, MOST_ROWS)
    .map((placed) => ({ cells: { ...standingCells(analysis, placed), ...partCells(analysis, placed) } }));
  const best = new Map(
    parts.map(({ name }) => [name, Math.max(...rows.map(({ cells }) => Number(cells[name] ?? 0)))]),
  );
  return {
    name: 'Parts',
    columns:
      parts.length > 0
        ? [{ name: 'Display Name', kind: 'text' }, ...parts, ...otherScoreColumns(analysis)]
        : [],
    rows: () => rows,
    shade({ cells }, column) {
      const [value, top] = [cells[column], best.get(column)];
      return typeof value === 'number' && top ? heatColor(value, top) : undefined;
    },
  };
}

/** What answers the question, and what backs it up further down. */
export function rankingSections(analysis: Analysis): { answer: Section[]; backing: Section[] } {
  const { byModel, models, standings } = analysis;
  const all = contestants(analysis);
  const count = (byModel ? models : standings).length;
  const best = count > MOST_ROWS ? `: the best ${MOST_ROWS} of ${count}` : '';
  const scores = finalScores(analysis);
  const everyScore = scores.columns.filter(({ name }) => / (Name|Score)$/.test(name));
  const everyRun: Section = {
    title: byModel ? 'Units' : 'Every drive',
    weight: 'detail',
    table: runsTable(analysis, Infinity),
  };
  return {
    answer: [
      {
        title: `${byModel ? 'Models' : 'Ranking'}${best}`,
        table: byModel ? briefModelsTable(analysis) : runsTable(analysis, MOST_ROWS),
        footnote: `${scoreHint(analysis)} ${intervalNote(analysis)}`,
      },
      {
        title: 'Key figures',
        table: keyFiguresTable(
          analysis,
          (byModel && all.length > MOST_ROWS ? models : all).slice(0, MOST_ROWS),
        ),
        charts: scoreCharts(analysis),
      },
    ],
    backing: [
      ...(byModel || best ? [everyRun] : []),
      {
        title: 'Parts of the score',
        hint: 'The same mean over one kind of workload or figure. Higher is better.',
        table: partsTable(analysis),
        filesOnly: true,
      },
      {
        title: "Every score, with StorScore's",
        weight: 'detail',
        table: { ...scores, columns: everyScore },
        filesOnly: true,
      },
    ],
  };
}
