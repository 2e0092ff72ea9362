import type { Workbook, Worksheet } from 'exceljs';
import type { Analysis } from '../../analysis/analysis.js';
import { partShading } from '../tables/heat.js';
import { limitLines } from '../tables/limits.js';
import { testsTable } from '../tables/one-drive.js';
import {
  listedConcerns,
  PART_PREFIX,
  rankingLegend,
  reasonsOf,
  simulatedNotice,
  summaryTable,
} from '../tables/summary.js';
import { cellsOf, type ColumnKind, safeText, type Table } from '../tables/table.js';
import { type CellStyle, cellStyle, cellValue, fill, font, HEADER, ink, NOTICE, TONES } from './styles.js';

const NUMBER_WIDTH = 12;
const PROSE_WIDTH = 44;
const WIDTHS: Partial<Record<ColumnKind, number>> = { prose: PROSE_WIDTH, text: 20, figure: 14 };
const FEWEST_COLUMNS = 7;
const LINE_POINTS = 15;

const TITLE: CellStyle = { font: font({ ...ink('24405C'), size: 18, bold: true }) };
const HEADING: CellStyle = { font: font({ ...ink('24405C'), size: 13, bold: true }) };
const QUIET: CellStyle = { font: font({ ...ink('5B6570'), size: 10 }) };
const RULE: CellStyle = { border: { bottom: { style: 'thin', color: { argb: 'FFD9DEE3' } } } };

/** Excel does not fit a row to merged cells, so heights are estimated from the text. */
function lineCount(text: string, width: number): number {
  return Math.min(16, Math.ceil((1.05 * text.length) / width) || 1);
}

function addParagraph(
  sheet: Worksheet,
  widths: readonly number[],
  text: string,
  style: CellStyle = {},
): void {
  const scale = (style.font?.size ?? 11) / 11;
  const row = sheet.addRow([cellValue(safeText(text))]);
  sheet.mergeCells(row.number, 1, row.number, widths.length);
  row.getCell(1).style = { ...style, alignment: { wrapText: true, vertical: 'middle' } };
  row.height = LINE_POINTS * scale * lineCount(text, widths.reduce((sum, width) => sum + width) / scale) + 3;
}

function addTable(sheet: Worksheet, widths: readonly number[], table: Table): void {
  const titles = table.columns.map(({ name }) => safeText(name.replace(PART_PREFIX, '')));
  const header = sheet.addRow(titles.map((title) => cellValue(title)));
  header.eachCell((cell) => (cell.style = HEADER));
  header.height =
    LINE_POINTS * Math.max(...titles.map((title, index) => lineCount(title, widths[index]! - 3))) + 6;
  const shade = partShading(table);
  for (const row of table.rows()) {
    const values = cellsOf(table, row);
    const written = sheet.addRow(values.map((value) => cellValue(value)));
    const lines = values.map((value, index) =>
      typeof value === 'string' ? lineCount(value, widths[index]!) : 1,
    );
    written.height = LINE_POINTS * Math.max(...lines) + 4;
    for (const [index, { name, kind }] of table.columns.entries()) {
      const color = shade(row, name);
      const words = kind === 'text' || kind === 'prose';
      written.getCell(index + 1).style = {
        ...cellStyle(kind, values[index] === undefined ? undefined : row.tones?.[name]),
        ...RULE,
        ...(color && { fill: fill(color) }),
        ...(name === 'Relative Score' && { font: font({ bold: true }) }),
        alignment: {
          vertical: 'middle',
          wrapText: words,
          horizontal: words ? 'left' : 'right',
          indent: index > 0 ? 1 : 0,
        },
      };
    }
  }
}

export function addSummarySheet(workbook: Workbook, analysis: Analysis): void {
  const { drives, conclusion } = analysis;
  const table = drives.length === 1 ? testsTable(analysis, drives[0]!) : summaryTable(analysis);
  const longestName = [...table.rows()].reduce(
    (most, row) => Math.max(most, String(cellsOf(table, row)[0]).length),
    16,
  );
  const widths = Array.from(
    { length: Math.max(FEWEST_COLUMNS, table.columns.length) },
    (_, index): number => {
      if (index === 0) return Math.min(PROSE_WIDTH, 1.05 * longestName + 2);
      return WIDTHS[table.columns[index]?.kind ?? 'plain'] ?? NUMBER_WIDTH;
    },
  );
  const sheet = workbook.addWorksheet('Summary', {
    views: [{ showGridLines: false }],
    pageSetup: { orientation: 'landscape', fitToPage: true, fitToWidth: 1, fitToHeight: 0 },
  });
  sheet.columns = widths.map((width) => ({ width }));
  const say = (text: string, style?: CellStyle): void => addParagraph(sheet, widths, text, style);
  const heading = (text: string): void => {
    sheet.addRow([]);
    say(text, HEADING);
  };

  const [notice, limits, warnings] = [
    simulatedNotice(analysis),
    limitLines(analysis),
    listedConcerns(analysis),
  ];
  if (notice) say(notice, NOTICE);
  say(conclusion.headline, TITLE);
  for (const reason of reasonsOf(analysis)) say(reason);
  if (warnings.length > 0)
    say('Read the warnings below the table before you decide.', { font: font(ink('9A5B00')) });
  heading(drives.length === 1 ? 'Tests' : 'Ranking');
  if (drives.length > 1) say(rankingLegend(analysis), QUIET);
  if (table.columns.length > 0) addTable(sheet, widths, table);
  if (limits.length > 0) heading('Limits');
  for (const { passed, text } of limits) say(text, { font: TONES[passed ? 'good' : 'bad'].font });
  if (warnings.length > 0) heading('Warnings');
  for (const warning of warnings) say(warning);
  sheet.commit();
}
