import type { Document, Section } from '../document.js';
import { cellsOf, cellText, isWords, safeText, type Table } from '../tables/table.js';

const MOST_LINES = 24;
/** A longer heading over numbers takes several lines. */
const HEADING_WIDTH = 14;

function wrapped(heading: string): string[] {
  return heading.match(new RegExp(`\\S.{0,${HEADING_WIDTH - 1}}(?= |$)|\\S+`, 'g')) ?? [];
}

function tableLines(table: Table): string[] {
  const { columns } = table;
  const rows = [...table.rows()];
  const body = rows.map((row) =>
    cellsOf(table, row).map((cell, index) => {
      const { name, kind } = columns[index]!;
      return `${row.tones?.[name] === 'unsure' && cell !== undefined ? '~' : ''}${cellText(cell, kind)}`;
    }),
  );
  const headings = columns.map((column) => {
    const heading = safeText(column.title ?? column.name);
    return isWords(column) ? [heading] : wrapped(heading);
  });
  const height = Math.max(...headings.map(({ length }) => length));
  const head = Array.from({ length: height }, (_, line) =>
    headings.map((own) => own.at(line - height) ?? ''),
  );
  const lines = [...head, ...body];
  const widths = columns.map((_, index) =>
    lines.reduce((most, line) => Math.max(most, line[index]!.length), 0),
  );
  const aligned = (text: string, index: number): string =>
    isWords(columns[index]!) ? text.padEnd(widths[index]!) : text.padStart(widths[index]!);
  const unsure = rows.some(({ tones = {} }) => Object.values(tones).includes('unsure'));
  return [
    ...lines.map((line) => line.map(aligned).join('  ').trimEnd()),
    unsure ? '~ rests on too few I/Os.' : '',
  ];
}

function sectionLines({
  title,
  titled,
  lines = [],
  table,
  footnote = '',
  weight,
  filesOnly,
}: Section): string[] {
  if (filesOnly || (weight === 'detail' && table && [...table.rows()].length > MOST_LINES)) return [];
  const unlisted = lines.length > MOST_LINES ? `The report lists ${lines.length - MOST_LINES} more.` : '';
  return [
    titled ? title : '',
    ...lines.slice(0, MOST_LINES).map(({ text }) => text),
    unlisted,
    ...(table ? tableLines(table) : []),
    footnote,
  ];
}

/** The summary for a terminal. */
export function textSummary({ notice = '', headline, reasons, context, sections }: Document): string {
  const paragraphs = [[notice, `${headline}.`, ...reasons, context], ...sections.map(sectionLines)];
  const texts = paragraphs.map((lines) => lines.filter(Boolean).map(safeText).join('\n'));
  return `${texts.filter(Boolean).join('\n\n')}\n`;
}
