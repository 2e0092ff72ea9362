// A workbook, as ECMA-376 Part 1, 18.2 and 18.3 define it. Excel refuses one whose elements are out of the schema's order.
import { letters } from '../../analysis/names.js';
import type { Cell } from '../tables/table.js';
import { escapeMarkup } from '../writers/markup.js';
import { type AnchoredChart, chartXml, sheetText } from './chart-xml.js';
import { drawingXml } from './drawing.js';
import { Package, RELATIONS, relationships, SPREADSHEET } from './package.js';
import { Numbered, Styles } from './styles.js';

const SHEET_TYPE = 'officedocument.spreadsheetml';
const MOST_CHARACTERS = 32_767;

export interface Sheet {
  name: string;
  /** Of each column, in characters. */
  widths: readonly number[];
  /** From `Book.row`, from the top down. They are written as they come. */
  rows: Iterable<string>;
  /** A sheet of data has one heading row, which stays in view and has a filter. It has this many rows. */
  dataRows?(): number;
  /** What is printed, where that is not everything. */
  printed?: { columns: number; rows?: number; note?: string };
  /** Such as `A1:C1`. */
  merges?: readonly string[];
  /** Cells that lead to another sheet. */
  links?: readonly [cell: string, sheet: string][];
  /** The rows after which a page ends. */
  breaks?: readonly number[];
  charts?: readonly AnchoredChart[];
}

const listed = (name: string, items: readonly string[], attributes = ''): string =>
  items.length > 0 ? `<${name}${attributes}>${items.join('')}</${name}>` : '';

function* sheetXml(sheet: Sheet, first: boolean): Iterable<string> {
  const { widths, merges = [], links = [], breaks = [], charts = [], printed } = sheet;
  const frozen = '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>';
  yield `<worksheet xmlns="${SPREADSHEET}" xmlns:r="${RELATIONS}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`;
  yield `<sheetViews><sheetView${sheet.dataRows ? '' : ' showGridLines="0"'}${first ? ' tabSelected="1"' : ''} workbookViewId="0">`;
  yield `${sheet.dataRows ? frozen : ''}</sheetView></sheetViews><sheetFormatPr defaultRowHeight="15"/>`;
  yield listed(
    'cols',
    widths.map(
      (width, index) => `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`,
    ),
  );
  yield '<sheetData>';
  yield* sheet.rows;
  yield '</sheetData>';
  if (sheet.dataRows) yield `<autoFilter ref="A1:${letters(widths.length - 1)}${sheet.dataRows()}"/>`;
  yield listed(
    'mergeCells',
    merges.map((range) => `<mergeCell ref="${range}"/>`),
    ` count="${merges.length}"`,
  );
  yield listed(
    'hyperlinks',
    links.map(([cell, name]) => `<hyperlink ref="${cell}" location="'${name}'!A1"/>`),
  );
  yield '<pageMargins left="0.4" right="0.4" top="0.4" bottom="0.6" header="0.2" footer="0.3"/>';
  yield `<pageSetup fitToHeight="0" orientation="${sheet.dataRows ? 'landscape' : 'portrait'}"/>`;
  yield `<headerFooter><oddFooter>${escapeMarkup(`&L&A${printed?.note ? `: ${printed.note}` : ''}&R&P`)}</oddFooter></headerFooter>`;
  yield listed(
    'rowBreaks',
    breaks.map((row) => `<brk id="${row}" max="16383" man="1"/>`),
    ` count="${breaks.length}" manualBreakCount="${breaks.length}"`,
  );
  yield `${charts.length > 0 ? '<drawing r:id="rId1"/>' : ''}</worksheet>`;
}

/** Older Excels sort a filtered sheet by the hidden name of its range. */
function definedNames({ name, widths, dataRows, printed }: Sheet, index: number): string[] {
  const defined = (kind: string, range: string, hidden = ''): string =>
    `<definedName name="_xlnm.${kind}" localSheetId="${index}"${hidden}>'${name}'!${range}</definedName>`;
  const block = (columns: number, rows = dataRows?.()): string => `$A$1:$${letters(columns - 1)}$${rows}`;
  return [
    ...(dataRows
      ? [defined('_FilterDatabase', block(widths.length), ' hidden="1"'), defined('Print_Titles', '$1:$1')]
      : []),
    ...(printed ? [defined('Print_Area', block(printed.columns, printed.rows))] : []),
  ];
}

export class Book {
  readonly styles = new Styles();
  private readonly strings = new Numbered();
  private readonly parts = new Package();
  private readonly sheets: Sheet[] = [];
  private charts = 0;

  /** `address` is like `B2`. A string is written as a string, whatever it holds. */
  cell(address: string, value: Cell, style: number): string {
    if (value === undefined) return `<c r="${address}" s="${style}"/>`;
    if (typeof value === 'number') return `<c r="${address}" s="${style}"><v>${value}</v></c>`;
    return `<c r="${address}" s="${style}" t="s"><v>${this.strings.numberOf(value)}</v></c>`;
  }

  row(number: number, cells: string, heightPoints?: number): string {
    return `<row r="${number}"${heightPoints ? ` ht="${heightPoints.toFixed(1)}" customHeight="1"` : ''}>${cells}</row>`;
  }

  addSheet(sheet: Sheet): void {
    const number = this.sheets.push(sheet);
    this.parts.add(
      `xl/worksheets/sheet${number}.xml`,
      sheetXml(sheet, number === 1),
      `${SHEET_TYPE}.worksheet`,
    );
    if (!sheet.charts?.length) return;
    const links = sheet.charts.map((chart) => {
      const name = `charts/chart${++this.charts}.xml`;
      this.parts.add(`xl/${name}`, [chartXml(chart)], 'officedocument.drawingml.chart');
      return [`${RELATIONS}/chart`, `../${name}`] as const;
    });
    const drawing = `drawing${number}.xml`;
    this.parts.add(`xl/drawings/${drawing}`, [drawingXml(sheet.charts)], 'officedocument.drawing');
    this.parts.add(`xl/drawings/_rels/${drawing}.rels`, [relationships(links)]);
    this.parts.add(`xl/worksheets/_rels/sheet${number}.xml.rels`, [
      relationships([[`${RELATIONS}/drawing`, `../drawings/${drawing}`]]),
    ]);
  }

  finish(): Uint8Array {
    const { parts, sheets } = this;
    const strings = [...this.strings.keys()].map(
      (text) => `<si><t xml:space="preserve">${sheetText(text.slice(0, MOST_CHARACTERS))}</t></si>`,
    );
    parts.add(
      'xl/sharedStrings.xml',
      [`<sst xmlns="${SPREADSHEET}">`, ...strings, '</sst>'],
      `${SHEET_TYPE}.sharedStrings`,
    );
    parts.add('xl/styles.xml', this.styles.xml(), `${SHEET_TYPE}.styles`);
    const workbook = [
      `<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONS}"><workbookPr/>`,
      '<bookViews><workbookView windowWidth="28800" windowHeight="16000" activeTab="0"/></bookViews>',
      listed(
        'sheets',
        sheets.map(
          ({ name }, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
        ),
      ),
      listed('definedNames', sheets.flatMap(definedNames)),
      '</workbook>',
    ];
    parts.add('xl/workbook.xml', workbook, `${SHEET_TYPE}.sheet.main`);
    const links = [
      ...sheets.map((_, index) => [`${RELATIONS}/worksheet`, `worksheets/sheet${index + 1}.xml`] as const),
      ...['styles', 'sharedStrings'].map((name) => [`${RELATIONS}/${name}`, `${name}.xml`] as const),
    ];
    parts.add('xl/_rels/workbook.xml.rels', [relationships(links)]);
    return parts.finish();
  }
}
