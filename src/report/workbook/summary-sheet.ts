import type { Chart, Document, Section } from '../document.js';
import type { Table } from '../tables/table.js';
import type { Book } from './book.js';
import { Layout } from './layout.js';
import { type Style, TONES } from './styles.js';

const NOTICE: Style = { ink: '6B4A00', bold: true, fill: 'FFF0C2' };
const TITLE: Style = { ink: '24405C', points: 17, bold: true };
const HEADING: Style = { ink: '24405C', points: 13, bold: true };
const QUIET: Style = { ink: '5B6570', points: 9 };
const LINK: Style = { ink: '0563C1', underline: true };
const URGENT: Style = { fill: 'FFF8E5' };
/** A heading is not left at the foot of a page with less than this below it. */
const KEPT_POINTS = 110;
const MOST_DETAIL_ROWS = 24;

/** Long detail goes to a sheet of its own. */
function isLinked({ weight, table }: Section): boolean {
  return weight === 'detail' && table !== undefined && [...table.rows()].length > MOST_DETAIL_ROWS;
}

/** Returns the tables that it links to, which need a sheet of their name. */
export function addSummarySheet(
  book: Book,
  document: Document,
  headerRows: ReadonlyMap<Chart, number>,
): Table[] {
  const { notice, headline, tone, reasons, context, sections } = document;
  const layout = new Layout(
    book,
    sections.flatMap((section) => (isLinked(section) ? [] : (section.table ?? []))),
  );
  if (notice) layout.paragraph(notice, NOTICE);
  layout.paragraph(headline, { ...TITLE, ink: tone ? TONES[tone].ink : TITLE.ink });
  if (reasons.length > 0) layout.paragraph(reasons.join(' '));
  layout.paragraph(context, QUIET);
  for (const section of sections) {
    const { title, hint, lines = [], table, footnote, charts = [], weight } = section;
    layout.space(6);
    if (isLinked(section)) {
      layout.paragraph(`${title}: see the sheet ${table!.name}`, LINK, table!.name);
      continue;
    }
    layout.keep(KEPT_POINTS + (table || lines.length > 0 ? 0 : 2 * KEPT_POINTS));
    layout.paragraph(title, HEADING);
    if (hint) layout.paragraph(hint, QUIET);
    for (const line of lines)
      layout.paragraph(line.text, {
        points: 10,
        ...(weight === 'urgent' && URGENT),
        ink: line.tone && TONES[line.tone].ink,
      });
    if (table) layout.table(table);
    if (footnote) layout.paragraph(footnote, QUIET);
    const placed = charts.map((chart) => ({ ...chart, headerRow: headerRows.get(chart)! }));
    for (let index = 0; index < placed.length; index += 2) layout.chartRow(placed.slice(index, index + 2));
  }
  book.addSheet(layout.sheet('Summary'));
  return sections.filter(isLinked).map(({ table }) => table!);
}
