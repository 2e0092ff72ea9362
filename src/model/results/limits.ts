import { InputError } from '../errors.js';
import { didYouMean } from '../text/suggest.js';
import { parseSeconds } from '../units.js';
import { FIGURE_NAMES, type FigureName } from './columns.js';
import type { Limits } from './results.js';

/** A measured column's exact name, from any letter case and spacing. */
export function parseFigureName(input: string): FigureName {
  const plain = (name: string): string => name.trim().replace(/\s+/g, ' ').toLowerCase();
  const name = FIGURE_NAMES.find((candidate) => plain(candidate) === plain(input));
  if (name) return name;
  const hint = didYouMean(input, FIGURE_NAMES) || didYouMean(`${input} Total`, FIGURE_NAMES);
  throw new InputError(`"${input}" is not a measured column.${hint || ' docs/columns.md lists them.'}`);
}

function parseBound(column: FigureName, bound: unknown): number {
  if (typeof bound === 'number' && Number.isFinite(bound)) return bound;
  const isLatency = /Latency|Percentile/.test(column);
  if (isLatency && typeof bound === 'string' && /s\s*$/i.test(bound)) return parseSeconds(bound) * 1000;
  const advice = isLatency ? "a number of milliseconds, or a time like '500us'" : 'a plain number';
  throw new InputError(`the limit ${JSON.stringify(bound)} on "${column}" is not valid. Give ${advice}.`);
}

/** Checks limits as users write them, in a recipe or a file. */
export function parseLimits(input: unknown): Limits {
  const entries = (value: unknown): [string, unknown][] => {
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return Object.entries(value);
    throw new InputError("must be written like { 'IOPS Total': { min: 100000 } }.");
  };
  const limits: Limits = {};
  for (const [name, bounds] of entries(input)) {
    const column = parseFigureName(name);
    const limit: Limits[string] = {};
    for (const [key, bound] of entries(bounds)) {
      const side = key.trim().toLowerCase();
      if (side !== 'min' && side !== 'max')
        throw new InputError(`"${key}" on "${column}" is unknown. Use min or max.`);
      limit[side] = parseBound(column, bound);
    }
    if (Object.keys(limit).length === 0) throw new InputError(`"${column}" has no bound. Give min or max.`);
    if ((limit.min ?? -Infinity) > (limit.max ?? Infinity)) {
      throw new InputError(`"${column}" has a min above its max. Swap them.`);
    }
    limits[column] = limit;
  }
  return limits;
}
