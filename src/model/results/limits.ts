import { InputError } from '../errors.js';
import { parseFigureName } from './figure-names.js';
import { parseFigure } from './figure-values.js';
import type { Limits } from './results.js';

export { parseFigureName };

/** Checks limits as users write them, in a recipe or a file. */
export function parseLimits(input: unknown): Limits {
  const entries = (value: unknown): [string, unknown][] => {
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return Object.entries(value);
    throw new InputError("must be written like { 'IOPS Total': { min: 100000 } }.");
  };
  const limits: Limits = {};
  for (const [name, bounds] of entries(input)) {
    const column = parseFigureName(name);
    const limit = (limits[column] ??= {});
    if (entries(bounds).length === 0) throw new InputError(`"${column}" has no bound. Give min or max.`);
    for (const [key, bound] of entries(bounds)) {
      const side = key.trim().toLowerCase();
      if (side !== 'min' && side !== 'max')
        throw new InputError(`"${key}" on "${column}" is unknown. Use min or max.`);
      if (side in limit) throw new InputError(`"${column}" has two of ${side}. Keep one.`);
      limit[side] = parseFigure(column, bound);
    }
    if ((limit.min ?? -Infinity) > (limit.max ?? Infinity)) {
      throw new InputError(`"${column}" has a min above its max. Swap them.`);
    }
  }
  return limits;
}
