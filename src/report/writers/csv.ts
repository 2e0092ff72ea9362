import { stringify } from 'csv-stringify/sync';
import type { Document } from '../document.js';
import { cellsOf } from '../tables/table.js';

/** Text that a spreadsheet would run, or turn into a number, date or truth value, even in quotes. */
const NOT_TAKEN_AS_TEXT = /^\s*(?:[=+\-@＝＋－＠']|[$(.]?\d[\d\s.,:/%)e+-]*$|(?:true|false)\s*$)/i;

export function csvReport({ sheets }: Document): string {
  const table = sheets[0]!;
  const records = Array.from(table.rows(), (row) =>
    cellsOf(table, row).map((cell, index) =>
      typeof cell === 'string' && table.columns[index]!.kind !== 'time' && NOT_TAKEN_AS_TEXT.test(cell)
        ? `'${cell}`
        : cell,
    ),
  );
  const text = stringify([table.columns.map(({ name }) => name), ...records], { quoted_string: true });
  // Excel needs the mark to read UTF-8, and many scripts trip over it. So only a file that needs it gets it.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}
