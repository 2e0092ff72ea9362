import type { Workbook } from 'exceljs';
import { safeText } from '../tables/table.js';
import type { Chart } from './charts.js';
import { cellStyle, cellValue, font, HEADER } from './styles.js';

export const CHARTS_SHEET = 'Charts';
/** Charts stand two abreast, each over this many cells. Their numbers follow below them. */
export const CHART_COLUMNS = 5;
export const CHART_ROWS = 23;

export interface PlacedChart extends Chart {
  /** Of its top left cell, from 0. */
  column: number;
  row: number;
  /** The row of its series' names, from 1. Its x values are below that, in the first column. */
  headerRow: number;
}

export function addChartsSheet(
  workbook: Workbook,
  charts: readonly Chart[],
): { id: number; placed: PlacedChart[] } {
  const sheet = workbook.addWorksheet(CHARTS_SHEET, {
    views: [{ showGridLines: false }],
    pageSetup: { fitToPage: true, fitToWidth: 1, fitToHeight: 0 },
  });
  sheet.columns = Array.from({ length: 2 * CHART_COLUMNS }, (_, index) => ({
    width: index % CHART_COLUMNS === 0 ? 36 : 16,
  }));
  let next = Math.ceil(charts.length / 2) * CHART_ROWS + 2;
  function addRow(values: (string | number | undefined)[], styleAt: (index: number) => object): void {
    const row = sheet.getRow(next++);
    values.forEach((value, index) => {
      const cell = row.getCell(index + 1);
      cell.value = cellValue(typeof value === 'string' ? safeText(value) : value);
      cell.style = styleAt(index);
    });
  }
  const placed = charts.map((chart, index) => {
    addRow([chart.title], () => ({ font: font({ bold: true }) }));
    const headerRow = next;
    addRow([chart.xTitle, ...chart.series.map(({ name }) => name)], () => HEADER);
    sheet.getRow(headerRow).height = 45;
    for (const [position, x] of chart.xs.entries()) {
      const values = chart.series.map((series) => series.values[position]);
      addRow([x, ...values], (column) => cellStyle(column === 0 ? 'text' : 'figure'));
    }
    next++;
    return {
      ...chart,
      headerRow,
      column: (index % 2) * CHART_COLUMNS,
      row: Math.floor(index / 2) * CHART_ROWS,
    };
  });
  sheet.commit();
  return { id: sheet.id, placed };
}
