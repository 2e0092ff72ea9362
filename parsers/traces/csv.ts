// Traces with a row for each I/O. A trace has up to billions of rows, so plain ones are split without a CSV library.
import { InputError } from '../../src/model/errors.js';
import { MAX_TRACED_BYTES, TraceEvent, type TraceFormat } from '../../src/model/workload/trace-event.js';
import {
  type Column,
  COLUMNS_EXAMPLE,
  type CsvColumns,
  type Measure,
  parseCsvColumns,
  PUBLISHED_SETS,
  type PublishedSet,
} from './csv-columns.js';

/** Shared by the files of a trace. Times since 1601 or 1970 are too long for a double, so they count from the first. */
export interface CsvClock {
  origin?: { high: number; low: number };
}

interface Layout {
  format: TraceFormat;
  columns: CsvColumns;
  headings: readonly string[];
  separator: string | RegExp;
  /** The lines above the first row. */
  skippedLines: number;
}

const SEPARATORS = [';', '\t', '|', ',', /\s+/];
/** A title, comments and headings may stand above the rows. */
const MOST_LINES_ABOVE = 100;
const LOW_DIGITS = 9;
const TIME = /^(\d{1,24})(?:[.,](\d{1,18}))?$/;
const WHOLE = /^(?:\d{1,16}|0x[\da-f]{1,13})$/i;

function cellsOf(line: string, separator: string | RegExp): string[] {
  if (!line.includes('"')) return (typeof separator === 'string' ? line : line.trim()).split(separator);
  const cells = [''];
  for (const [index, part] of line.trim().split('"').entries()) {
    const [first, ...others] = index % 2 === 1 ? [part] : part.split(separator);
    cells.push(cells.pop()! + first!, ...others);
  }
  return cells;
}

function plainCells(line: string, separator: string | RegExp): string[] {
  const cells = cellsOf(line, separator).map((cell) => cell.trim().toLowerCase());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

const isBlank = (line: string): boolean => /^[\s,;"|]*(#|$)/.test(line);
const columnsIn = ({ time, offset, length, operation, device }: CsvColumns): Column[] => [
  ...[time ?? offset, offset, length].map(({ column }) => column),
  ...[operation, ...device],
];

/** The first row is the first line whose offset is a number. Its headings are the last line above with all the names. */
function findLayout(
  lines: readonly string[],
  columns: CsvColumns,
  usualHeadings: readonly string[] = [],
): (Omit<Layout, 'format'> & { row: string[] }) | undefined {
  const names = columnsIn(columns).filter((column) => typeof column === 'string');
  for (const [index, line] of lines.entries()) {
    for (const separator of isBlank(line) ? [] : SEPARATORS) {
      const row = plainCells(line, separator);
      if (row.length < 3) continue;
      const above = lines.slice(0, index).map((each) => plainCells(each.replace(/^\s*#/, ''), separator));
      const headings =
        above.findLast((cells) => names.length > 0 && names.every((name) => cells.includes(name))) ??
        usualHeadings;
      const places = columnsIn(columns).map((column) => placeOf(column, headings));
      // A first row that is damaged must be refused like any other, and not taken for a title.
      if (
        places.every((place) => place >= 0 && place < row.length) &&
        places.slice(0, 3).some((place) => /^\d/.test(row[place]!))
      )
        return { columns, headings, separator, skippedLines: index, row };
    }
  }
  return undefined;
}

const placeOf = (column: Column, headings: readonly string[]): number =>
  typeof column === 'number' ? column - 1 : headings.indexOf(column);

/** Undefined if `named` is not given and the rows are those of no published set. */
export function csvLayout(head: string, named: string | undefined, fileName: string): Layout | undefined {
  const lines = head.split('\n', MOST_LINES_ABOVE);
  const chosen = named?.trim().toLowerCase();
  for (const [format, set] of Object.entries(PUBLISHED_SETS)) {
    if (chosen !== undefined && chosen !== format) continue;
    const found = findLayout(lines, parseCsvColumns(set.columns), set.headings);
    const inOrder = set.headings.map((name) => found?.row[found.headings.indexOf(name)]);
    if (found && (chosen || (found.row.length === found.headings.length && set.row.test(inOrder.join(',')))))
      return { ...found, format: format as PublishedSet };
  }
  if (chosen === undefined) return undefined;
  const found = Object.hasOwn(PUBLISHED_SETS, chosen)
    ? undefined
    : findLayout(lines, parseCsvColumns(chosen));
  if (found) return { ...found, format: 'csv' };
  const first = lines.find((line) => line.trim() !== '')?.slice(0, 100);
  throw new InputError(
    `${fileName} has no row with the columns "${named}". It begins "${first}". Name them like ${COLUMNS_EXAMPLE}.`,
  );
}

/** Gives a parser that takes the file's lines in order, and adds each I/O to `events`. */
export function createCsvParser(
  layout: Layout,
  clock: CsvClock,
): (line: string, events: TraceEvent[]) => void {
  const { columns, headings, separator } = layout;
  const { time, offset, length, operations } = columns;
  const cellOf = (column: Column): ((cells: string[]) => string) => {
    const place = placeOf(column, headings);
    return (cells) => cells[place]?.trim() ?? '';
  };
  const wrong = (what: string, cell: string, expected: string): InputError =>
    new InputError(`the ${what} "${cell.slice(0, 40)}" is not ${expected}.`);
  const bytesOf = (what: string, { column, unit }: Measure): ((cells: string[]) => number) => {
    const cell = cellOf(column);
    return (cells) => {
      if (!WHOLE.test(cell(cells))) throw wrong(what, cell(cells), 'a whole number');
      return Number(cell(cells)) * unit;
    };
  };
  const [operationOf, timeOf, deviceOf] = [
    cellOf(columns.operation),
    time && cellOf(time.column),
    columns.device.map(cellOf),
  ];
  const [offsetOf, lengthOf] = [bytesOf('offset', offset), bytesOf('length', length)];

  function timeNsOf(cell: string, unitNs: number): number {
    const [, digits, fraction = '0'] = TIME.exec(cell) ?? [];
    if (!digits) throw wrong('time', cell, 'a number with all its digits');
    const [high, low] = [Number(digits.slice(0, -LOW_DIGITS)), Number(digits.slice(-LOW_DIGITS))];
    const origin = (clock.origin ??= { high, low });
    return Math.round(
      ((high - origin.high) * 10 ** LOW_DIGITS + low - origin.low + Number(`0.${fraction}`)) * unitNs,
    );
  }

  let lineCount = 0;
  return (line, events) => {
    if (lineCount++ < layout.skippedLines || isBlank(line)) return;
    const cells = cellsOf(line, separator);
    if (layout.format !== 'csv' && cells.length < headings.length)
      throw new InputError(`the row has ${cells.length} of ${headings.length} columns.`);
    const operation = operations.get(operationOf(cells).toLowerCase());
    // Files that were joined repeat their headings.
    if (!operation && operationOf(cells).toLowerCase() === columns.operation) return;
    if (!operation)
      throw wrong(
        'operation',
        operationOf(cells),
        'known. The columns can say what it is, like read=0,write=1',
      );
    const device = deviceOf.map((cell) => cell(cells) || undefined);
    if (device.includes(undefined)) throw new InputError('the row has no device.');
    const timeNs = timeOf ? timeNsOf(timeOf(cells), time!.unit) : 0;
    const [offsetBytes, lengthBytes] = operation === 'flush' ? [0, 0] : [offsetOf(cells), lengthOf(cells)];
    if (lengthBytes > MAX_TRACED_BYTES || !Number.isSafeInteger(offsetBytes + lengthBytes))
      throw new InputError(
        'the length is 4 GiB or more, or the offset is beyond any drive. Check their units.',
      );
    if (operation === 'flush' || lengthBytes > 0)
      events.push(new TraceEvent(timeNs, operation, offsetBytes, lengthBytes, device.join('_') || 'disk'));
  };
}
