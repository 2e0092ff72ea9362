import type { Analysis } from '../../analysis/analysis.js';
import { limitLines } from '../tables/limits.js';
import { testsTable } from '../tables/one-drive.js';
import { listedConcerns, PART_PREFIX, reasonsOf, simulatedNotice, summaryTable } from '../tables/summary.js';
import { cellsOf, cellText, safeText, type Table } from '../tables/table.js';

const MOST_WARNINGS = 20;

function tableLines(table: Table): string[] {
  const { columns } = table;
  const body = Array.from(table.rows(), (row) =>
    cellsOf(table, row).map((cell, index) => {
      const { name, kind } = columns[index]!;
      return `${row.tones?.[name] === 'unsure' ? '~' : ''}${cellText(cell, kind)}`;
    }),
  );
  const lines = [columns.map(({ name }) => name), ...body];
  const widths = columns.map((_, index) =>
    lines.reduce((most, line) => Math.max(most, line[index]!.length), 0),
  );
  const aligned = (text: string, index: number): string =>
    ['text', 'prose'].includes(columns[index]!.kind)
      ? text.padEnd(widths[index]!)
      : text.padStart(widths[index]!);
  const unsure = [...table.rows()].some(({ tones = {} }) => Object.values(tones).includes('unsure'));
  return [
    ...lines.map((line) => line.map(aligned).join('  ').trimEnd()),
    unsure ? '~ rests on too few I/Os.' : '',
  ];
}

function mainTable(analysis: Analysis): Table {
  if (analysis.drives.length === 1) return testsTable(analysis, analysis.drives[0]!);
  const summary = summaryTable(analysis);
  return { ...summary, columns: summary.columns.filter(({ name }) => !name.startsWith(PART_PREFIX)) };
}

/** One drive's tests or the cohort's ranking, then limits and warnings. */
export function textSummary(analysis: Analysis): string {
  const warnings = listedConcerns(analysis).map((text) =>
    text.startsWith('Note') ? text : `Warning: ${text}`,
  );
  const unlisted = warnings.splice(MOST_WARNINGS).length;
  const paragraphs = [
    [simulatedNotice(analysis) ?? '', `${analysis.conclusion.headline}.`, ...reasonsOf(analysis)],
    tableLines(mainTable(analysis)),
    limitLines(analysis).map(({ text }) => text),
    [...warnings, unlisted > 0 ? `The report lists ${unlisted} more.` : ''],
  ];
  const texts = paragraphs.map((lines) => lines.filter(Boolean).map(safeText).join('\n'));
  return `${texts.filter(Boolean).join('\n\n')}\n`;
}
