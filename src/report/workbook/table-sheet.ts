import { letters } from '../../analysis/names.js';
import { type Cell, cellsOf, type Column, type Row, type Table, type Tone } from '../tables/table.js';
import type { Book, Sheet } from './book.js';
import { cellStyle, HEADER } from './styles.js';

/** Excel's limit. */
const ROWS_PER_SHEET = 1_048_576;
/** Beyond 4 GiB a zip needs another format. */
const CHARACTERS_PER_SHEET = 2 ** 31;
const WIDTH_SAMPLE_ROWS = 500;
const MOST_WIDTH = { text: 46, prose: 70 };
/** In characters. A page that holds more cannot be read. */
const PRINTED_WIDTH = 330;
const HEADER_POINTS = 48;
const [DAY_MS, DAYS_BEFORE_1970] = [86_400_000, 25_569];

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

function printedColumns(widths: readonly number[]): Sheet['printed'] {
  let width = 0;
  const columns = widths.findIndex((each) => (width += each) > PRINTED_WIDTH);
  return columns < 0 ? undefined : { columns, note: `the first ${columns} of ${widths.length} columns` };
}

/** One header row and then only data, as a pivot table needs. What a sheet cannot hold goes on in `NAME 2`. */
export function addTableSheet(book: Book, table: Table, driveNames: readonly string[]): void {
  const widths = widthsOf(table, driveNames);
  const columns = table.columns.map(({ name, kind }, index) => {
    const style = (tone?: Tone): number => book.styles.numberOf(cellStyle(kind, tone));
    const toned = { good: style('good'), bad: style('bad'), unsure: style('unsure') };
    return { name, kind, letter: letters(index), plain: style(), toned };
  });
  function rowXml({ cells, tones }: Row, number: number): string {
    let xml = '';
    for (const { name, kind, letter, plain, toned } of columns) {
      const cell = cells[name];
      if (typeof cell === 'number' ? !Number.isFinite(cell) : !cell) continue;
      const value = kind === 'time' ? Date.parse(cell as string) / DAY_MS + DAYS_BEFORE_1970 : cell;
      const tone = tones?.[name];
      xml += book.cell(letter + number, value, tone ? toned[tone] : plain);
    }
    return book.row(number, xml);
  }
  const source = table.rows()[Symbol.iterator]();
  let [next, sheets] = [source.next(), 0];
  function* rows(written: { count: number }): Iterable<string> {
    const header = book.styles.numberOf(HEADER);
    yield book.row(
      1,
      columns.map(({ name, letter }) => book.cell(`${letter}1`, name, header)).join(''),
      HEADER_POINTS,
    );
    for (
      let size = 0;
      !next.done && written.count < ROWS_PER_SHEET && size < CHARACTERS_PER_SHEET;
      next = source.next()
    ) {
      const xml = rowXml(next.value, ++written.count);
      size += xml.length;
      yield xml;
    }
  }
  do {
    const name = ++sheets > 1 ? `${table.name} ${sheets}` : table.name;
    const written = { count: 1 };
    book.addSheet({
      name,
      widths,
      rows: rows(written),
      dataRows: () => written.count,
      printed: printedColumns(widths),
    });
  } while (!next.done);
}
