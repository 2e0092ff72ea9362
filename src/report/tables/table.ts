import { printable } from '../../model/text/printable.js';

export type Cell = string | number | undefined;

/** `unsure` marks a percentile that rests on too few I/Os. */
export type Tone = 'good' | 'bad' | 'unsure';

export type ColumnKind =
  | 'text'
  /** Text that can run to a sentence or a path. */
  | 'prose'
  /** ISO 8601 text, in UTC. */
  | 'time'
  | 'whole'
  /** A number shown as it is. */
  | 'plain'
  | 'tenths'
  | 'hundredths'
  | 'milliseconds'
  | 'fraction'
  /** About three significant digits, for a column that spans many powers of ten. */
  | 'figure'
  /** From 0 to 100. */
  | 'percent'
  /** In percent, with its sign. */
  | 'change';

export interface Column {
  name: string;
  kind: ColumnKind;
  /** What a summary shows in place of the name. */
  title?: string;
}

export interface Row {
  cells: Partial<Record<string, Cell>>;
  tones?: Partial<Record<string, Tone>>;
}

/** What every format is written from. Rows are made as they are read, so that no large table is held whole. */
export interface Table {
  name: string;
  columns: Column[];
  rows(): Iterable<Row>;
  /** A cell's background in a summary, as RGB. */
  shade?(row: Row, column: string): string | undefined;
}

export const isWords = ({ kind }: Column): boolean => kind === 'text' || kind === 'prose';

/** For a summary: these rows, without the columns that none of them fills. */
export function filled(table: Table, rows: readonly Row[] = [...table.rows()]): Table {
  const columns = table.columns.filter(({ name }) => rows.some(({ cells }) => (cells[name] ?? '') !== ''));
  return { ...table, columns, rows: () => rows };
}

/** The table with only these columns, in this order. */
export function withColumns(table: Table, names: readonly string[]): Table {
  return {
    ...table,
    columns: names.flatMap((name) => table.columns.filter((column) => column.name === name)),
  };
}

/** Columns in the order given, from pairs of name and kind. */
export function columnsOf(kinds: Record<string, ColumnKind>): Column[] {
  return Object.entries(kinds).map(([name, kind]) => ({ name, kind }));
}

/** Users' text without what XML forbids or a terminal obeys. Every format shows it the same way. */
export function safeText(text: string): string {
  return printable(text).replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** A row's cells in column order, ready to write. */
export function cellsOf({ columns }: Pick<Table, 'columns'>, { cells }: Row): Cell[] {
  return columns.map(({ name }) => {
    const cell = cells[name];
    if (typeof cell === 'string') return safeText(cell) || undefined;
    return Number.isFinite(cell) ? cell : undefined;
  });
}

/** For people: thousands grouped, and at least three significant digits. */
export function formatNumber(value: number): string {
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString('en-US', digits);
}

const DECIMALS: Partial<Record<ColumnKind, number>> = {
  tenths: 1,
  hundredths: 2,
  milliseconds: 3,
  percent: 1,
  change: 1,
};

const decimalsFor = (value: number): number =>
  value > 0 ? Math.min(6, Math.max(0, 2 - Math.floor(Math.log10(Number(value.toPrecision(3)))))) : 0;

export function cellText(cell: Cell, kind: ColumnKind): string {
  if (typeof cell !== 'number') return cell ?? (kind === 'prose' ? '' : '-');
  if (kind === 'plain') return cell.toLocaleString('en-US', { maximumSignificantDigits: 7 });
  const digits = kind === 'figure' ? decimalsFor(cell) : (DECIMALS[kind] ?? 0);
  const text = cell.toLocaleString('en-US', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: kind === 'change' ? 'exceptZero' : 'auto',
  });
  return kind === 'percent' || kind === 'change' ? `${text}%` : text;
}
