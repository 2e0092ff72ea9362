import { heatColor } from '../palette.js';
import { PART_PREFIX } from './summary.js';
import type { Row, Table } from './table.js';

/** The background of a cell that holds a part of the Relative Score, and nothing for any other. */
export function partShading(table: Table): (row: Row, column: string) => string | undefined {
  const rows = [...table.rows()];
  const best = new Map(
    table.columns
      .filter(({ name }) => name.startsWith(PART_PREFIX))
      .map(({ name }) => [
        name,
        rows.reduce((most, { cells }) => Math.max(most, Number(cells[name] ?? 0)), 0),
      ]),
  );
  return ({ cells }, column) => {
    const [value, top] = [cells[column], best.get(column)];
    return typeof value === 'number' && top ? heatColor(value, top) : undefined;
  };
}
