// Paragraphs, tables and charts down one printed page after another, on one grid of columns.
import { sum } from 'simple-statistics';
import { letters } from '../../analysis/names.js';
import type { Chart } from '../document.js';
import { type Cell, cellsOf, cellText, isWords, type Table } from '../tables/table.js';
import type { Book, Sheet } from './book.js';
import type { AnchoredChart } from './chart-xml.js';
import { cellStyle, HEADER, type Style } from './styles.js';

/** In characters of the default font. */
const [FIRST_WIDTH, WIDTH] = [23, 10];
const FEWEST_COLUMNS = 12;
const [DEFAULT_POINTS, TABLE_POINTS] = [11, 10];
const LINE_SPACING = 1.3;
const MOST_ROW_POINTS = 409;
/** A character is 5.25 points wide, and the printed part of a Letter page, the squatter one, is 1.29 times as high as wide. */
const PAGE_POINTS_PER_CHARACTER = 5.25 * 1.29;
const CHART_POINTS = { plot: 235, frame: 70, bar: 19 };

interface Span {
  value: Cell;
  columns: number;
  style: Style;
}

/** Excel does not fit a row to merged cells, so the lines are counted here. They break at spaces and hyphens. */
function lineCount(text: string, characters: number): number {
  let [lines, used] = [1, 0];
  for (const word of text.split(/(?<=[ -])/)) {
    const length = word.replace(/[\u1100-\uffff]/g, '__').length;
    if (used > 0 && used + length - Number(word.endsWith(' ')) > characters) [lines, used] = [lines + 1, 0];
    for (used += length; used > characters + 1; used -= characters) lines++;
  }
  return lines;
}

export class Layout {
  private readonly widths: number[];
  private readonly rows: string[] = [];
  private readonly merges: string[] = [];
  private readonly links: [string, string][] = [];
  private readonly breaks: number[] = [];
  private readonly charts: AnchoredChart[] = [];
  private pagePoints = 0;

  constructor(
    private readonly book: Book,
    tables: readonly Table[],
  ) {
    const count = Math.max(FEWEST_COLUMNS, ...tables.map(({ columns }) => columns.length + 1));
    this.widths = Array.from({ length: count }, (_, index) => (index === 0 ? FIRST_WIDTH : WIDTH));
  }

  /** Starts a new page unless so many points still fit on this one. */
  keep(points: number): void {
    if (this.pagePoints + points <= sum(this.widths) * PAGE_POINTS_PER_CHARACTER) return;
    this.breaks.push(this.rows.length);
    this.pagePoints = 0;
  }

  space(points: number): void {
    this.addRow([], points);
  }

  paragraph(text: string, style: Style = {}, linkedSheet?: string): void {
    this.addRow([{ value: text, columns: this.widths.length, style: { align: 'left', ...style } }]);
    if (linkedSheet) this.links.push([`A${this.rows.length}`, linkedSheet]);
  }

  table(table: Table): void {
    const rows = [...table.rows()].map((row) => ({ row, values: cellsOf(table, row) }));
    const spans = this.spansFor(
      table,
      rows.map(({ values }) => values),
    );
    const spansOf = (cell: (index: number) => [Cell, Style]): Span[] =>
      spans.map((columns, index) => {
        const [value, style] = cell(index);
        return { value, columns, style: { ...style, points: TABLE_POINTS } };
      });
    const { columns } = table;
    this.addRow(spansOf((index) => [columns[index]!.title ?? columns[index]!.name, HEADER]));
    for (const { row, values } of rows) {
      const cells = spansOf((index) => {
        const [{ name, kind }, value] = [columns[index]!, values[index]];
        const style = cellStyle(kind, value === undefined ? undefined : row.tones?.[name]);
        return [
          value,
          {
            align: 'right',
            indent: true,
            ...style,
            fill: table.shade?.(row, name) ?? style.fill,
            ruled: true,
          },
        ];
      });
      this.addRow(cells);
    }
  }

  /** Two abreast, in one tall row. */
  chartRow(charts: readonly (Chart & { headerRow: number })[]): void {
    const { plot, frame, bar } = CHART_POINTS;
    const points = charts.map(({ kind, xs }) => (kind === 'ranking' ? frame + bar * xs.length : plot));
    this.addRow([], Math.max(...points, plot * 0.6));
    const [row, count] = [this.rows.length - 1, this.widths.length];
    const middle = Math.round((count - FIRST_WIDTH / WIDTH + 1) / 2);
    const edges = charts.length > 1 ? [0, middle, count] : [0, count];
    this.charts.push(
      ...charts.map((chart, index): AnchoredChart => ({
        ...chart,
        from: [edges[index]!, row],
        to: [edges[index + 1]!, row + 1],
      })),
    );
  }

  sheet(name: string): Sheet {
    const { widths, rows, merges, links, breaks, charts } = this;
    return { name, widths, rows, merges, links, breaks, charts };
  }

  private widthOf(first: number, columns: number): number {
    return sum(this.widths.slice(first, first + columns));
  }

  /** Each spare column of the grid goes to the table's column that is most cramped. */
  private spansFor({ columns }: Table, rows: readonly Cell[][]): number[] {
    const needs = columns.map((column, index) => {
      const heading = column.title ?? column.name;
      const longest = Math.max(...rows.map((values) => cellText(values[index], column.kind).length));
      // A number cannot wrap, and a sentence wraps well.
      const own =
        column.kind === 'prose'
          ? longest / 2
          : isWords(column)
            ? longest + 1
            : longest > WIDTH - 1
              ? 2 * WIDTH
              : 0;
      return Math.max(own, heading.length / 2.5, ...heading.split(/[ -]/).map(({ length }) => length));
    });
    const spans = columns.map(() => 1);
    for (let spare = this.widths.length - columns.length; spare > 0; spare--) {
      const cramp = needs.map((need, index) => need / this.widthOf(index === 0 ? 0 : 1, spans[index]!));
      const prose = columns.findIndex(({ kind }) => kind === 'prose');
      const taker = Math.max(...cramp) > 1 ? cramp.indexOf(Math.max(...cramp)) : prose;
      if (taker < 0) break;
      spans[taker]!++;
    }
    return spans;
  }

  private addRow(spans: readonly Span[], leastPoints = 0): void {
    const number = this.rows.length + 1;
    let [xml, first, points] = ['', 0, leastPoints];
    for (const { value, columns, style } of spans) {
      const id = this.book.styles.numberOf({ ...style, wrap: true });
      for (let index = 0; index < columns; index++)
        xml += this.book.cell(letters(first + index) + number, index === 0 ? value : undefined, id);
      if (columns > 1)
        this.merges.push(`${letters(first)}${number}:${letters(first + columns - 1)}${number}`);
      const size = style.points ?? DEFAULT_POINTS;
      const characters = ((this.widthOf(first, columns) - (style.indent ? 1.5 : 0)) * DEFAULT_POINTS) / size;
      const lines = typeof value === 'string' ? lineCount(value, characters / (style.bold ? 1.03 : 1)) : 1;
      points = Math.min(MOST_ROW_POINTS, Math.max(points, lines * size * LINE_SPACING + 4));
      first += columns;
    }
    this.keep(points);
    this.pagePoints += points;
    this.rows.push(this.book.row(number, xml, points));
  }
}
