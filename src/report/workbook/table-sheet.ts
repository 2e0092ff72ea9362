import { setImmediate } from 'node:timers/promises';
import type { Workbook, Worksheet } from 'exceljs';
import { type Cell, cellsOf, type Column, safeText, type Table } from '../tables/table.js';
import { cellStyle, cellValue, HEADER } from './styles.js';

/** Excel's limit, less the header. */
const ROWS_PER_SHEET = 1_048_575;
/** The zip stream gets its turn this often, or the whole sheet would wait in memory as text. */
const ROWS_PER_TURN = 200;
const WIDTH_SAMPLE_ROWS = 2000;
const MOST_WIDTH = { text: 46, prose: 70 };

function shownLength(cell: Cell, { kind }: Column): number {
  if (typeof cell !== 'number') return cell?.length ?? 0;
  const digits = Math.max(1, Math.ceil(Math.log10(Math.abs(cell) + 1)));
  return digits + Math.floor(digits / 3) + (kind === 'fraction' ? 7 : 5);
}

/** Wide enough for the first rows' values, and for the heading's longest word beside its filter button. */
function widthsOf(table: Table, names: readonly string[]): number[] {
  const widths = table.columns.map(({ name }) => {
    if (name === 'Display Name')
      return names.reduce((most, each) => Math.max(most, each.length), name.length);
    return Math.max(name.length / 2 + 2, ...name.split(' ').map((word) => word.length + 2));
  });
  let count = 0;
  for (const row of table.rows()) {
    cellsOf(table, row).forEach((cell, index) => {
      widths[index] = Math.max(widths[index]!, shownLength(cell, table.columns[index]!));
    });
    if (++count === WIDTH_SAMPLE_ROWS) break;
  }
  return widths.map((width, index) =>
    Math.min(width + 3, MOST_WIDTH[table.columns[index]!.kind === 'prose' ? 'prose' : 'text']),
  );
}

function startSheet(workbook: Workbook, name: string, { columns }: Table, widths: number[]): Worksheet {
  const sheet = workbook.addWorksheet(name, {
    views: [{ state: 'frozen', xSplit: 1, ySplit: 1 }],
    pageSetup: { orientation: 'landscape' },
  });
  sheet.columns = widths.map((width) => ({ width }));
  const header = sheet.addRow(columns.map((column) => cellValue(safeText(column.name))));
  header.height = 48;
  header.eachCell((cell) => (cell.style = HEADER));
  header.commit();
  return sheet;
}

function endSheet(sheet: Worksheet, rows: number, columns: number): void {
  sheet.autoFilter = { from: { row: 1, column: 1 }, to: { row: rows + 1, column: columns } };
  sheet.commit();
}

/** One header row and then only data, as a pivot table needs. What a sheet cannot hold goes on in `NAME 2`. */
export async function addTableSheet(
  workbook: Workbook,
  table: Table,
  driveNames: readonly string[],
): Promise<void> {
  const { name, columns } = table;
  const widths = widthsOf(table, driveNames);
  let sheet = startSheet(workbook, name, table, widths);
  let [sheets, count] = [1, 0];
  for (const row of table.rows()) {
    if (count === ROWS_PER_SHEET) {
      endSheet(sheet, count, columns.length);
      [sheet, count] = [startSheet(workbook, `${name} ${++sheets}`, table, widths), 0];
    }
    const written = sheet.getRow(++count + 1);
    cellsOf(table, row).forEach((value, index) => {
      if (value === undefined) return;
      const [cell, column] = [written.getCell(index + 1), columns[index]!];
      cell.value = cellValue(value, column.kind);
      cell.style = cellStyle(column.kind, row.tones?.[column.name]);
    });
    written.commit();
    if (count % ROWS_PER_TURN === 0) await setImmediate();
  }
  endSheet(sheet, count, columns.length);
}
