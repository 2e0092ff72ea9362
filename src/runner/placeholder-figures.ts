import { FIGURE_NAMES, type FigureName, type Figures } from '../model/results/columns.js';

/** Of a usual size, so that a rate or a depth that a recipe derives from one is valid too. */
function placeholderOf(name: FigureName): number {
  if (/^IO(PS|s) /.test(name)) return 100_000;
  return /i?B\/sec/.test(name) ? 400 : 1;
}

/** What `test` gives back in a pass that runs nothing. It is never stored or reported. */
export function placeholderFigures(): Figures {
  return Object.fromEntries(FIGURE_NAMES.map((name) => [name, placeholderOf(name)]));
}
