import { letters } from '../../analysis/names.js';
import type { Chart } from '../document.js';
import type { Cell } from '../tables/table.js';
import type { Book, Sheet } from './book.js';
import { CHARTS_SHEET } from './chart-xml.js';
import { cellStyle, HEADER, type Style } from './styles.js';

/** Charts stand two abreast, each over this many cells. Their numbers follow below them. */
const [CHART_COLUMNS, CHART_ROWS] = [5, 23];
const CHART_PAIRS_PER_PAGE = 3;

export interface ChartsSheet extends Sheet {
  /** For each chart, the row of its series' names, from 1. Its x values are below that, in the first column. */
  headerRows: Map<Chart, number>;
}

/** It draws `own`, and holds the numbers of those and of the summary's charts. */
export function chartsSheet(book: Book, own: readonly Chart[], ofSummary: readonly Chart[]): ChartsSheet {
  const pairs = Math.ceil(own.length / 2);
  const [rows, headerRows] = [[] as string[], new Map<Chart, number>()];
  let next = pairs * CHART_ROWS + 2;
  function addRow(values: readonly Cell[], styleOf: (value: Cell) => Style, heightPoints?: number): void {
    const cells = values.map((value, index) =>
      book.cell(letters(index) + next, value, book.styles.numberOf(styleOf(value))),
    );
    rows.push(book.row(next++, cells.join(''), heightPoints));
  }
  for (const chart of [...own, ...ofSummary]) {
    addRow([chart.title], () => ({ bold: true }));
    headerRows.set(chart, next);
    addRow([chart.xTitle, ...chart.series.map(({ name }) => name)], () => HEADER, 45);
    for (const [position, x] of chart.xs.entries()) {
      const values = chart.series.map((series) => series.values[position]);
      addRow([x, ...values], (value) => cellStyle(typeof value === 'string' ? 'text' : 'figure'));
    }
    next++;
  }
  return {
    name: CHARTS_SHEET,
    widths: Array.from({ length: 2 * CHART_COLUMNS }, (_, index) => (index % CHART_COLUMNS === 0 ? 30 : 14)),
    rows,
    headerRows,
    printed: { columns: 2 * CHART_COLUMNS, rows: Math.max(1, pairs * CHART_ROWS) },
    breaks: Array.from(
      { length: Math.ceil(pairs / CHART_PAIRS_PER_PAGE) - 1 },
      (_, page) => (page + 1) * CHART_PAIRS_PER_PAGE * CHART_ROWS,
    ),
    charts: own.map((chart, index) => {
      const [column, row] = [(index % 2) * CHART_COLUMNS, Math.floor(index / 2) * CHART_ROWS];
      return {
        ...chart,
        headerRow: headerRows.get(chart)!,
        from: [column, row],
        to: [column + CHART_COLUMNS, row + CHART_ROWS],
      };
    }),
  };
}
