import type { Document } from '../document.js';
import { Book } from './book.js';
import { chartsSheet } from './charts-sheet.js';
import { addSummarySheet } from './summary-sheet.js';
import { addTableSheet } from './table-sheet.js';

export function workbookReport(document: Document): Uint8Array {
  const { sheets, sections, analysis } = document;
  const book = new Book();
  const charts = chartsSheet(
    book,
    document.charts,
    sections.flatMap((section) => section.charts ?? []),
  );
  const linked = addSummarySheet(book, document, charts.headerRows);
  if (charts.headerRows.size > 0) book.addSheet(charts);
  const names = analysis.drives.map(({ name }) => name);
  const extra = linked.filter(({ name }) => !sheets.some((sheet) => sheet.name === name));
  for (const table of [...sheets, ...extra]) addTableSheet(book, table, names);
  return book.finish();
}
