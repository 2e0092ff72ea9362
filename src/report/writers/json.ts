import type { Document } from '../document.js';
import { cellsOf, safeText } from '../tables/table.js';

/** A row to a line. It is put together as bytes, since a large cohort's text would pass the longest string. */
export function jsonReport({ tables }: Document): Uint8Array {
  const pieces: Buffer[] = [];
  for (const table of tables) {
    const keys = table.columns.map(({ name }) => JSON.stringify(safeText(name)));
    pieces.push(Buffer.from(`${pieces.length === 0 ? '{' : '\n],'}\n${JSON.stringify(table.name)}: [`));
    let separator = '';
    for (const row of table.rows()) {
      const members = cellsOf(table, row).map(
        (cell, index) => `${keys[index]}:${JSON.stringify(cell ?? null)}`,
      );
      pieces.push(Buffer.from(`${separator}\n{${members.join(',')}}`));
      separator = ',';
    }
  }
  return Buffer.concat([...pieces, Buffer.from('\n]\n}\n')]);
}
