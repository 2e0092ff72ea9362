import { z } from 'zod';

/**
 * A list of numbers from 0 up, or of whole ones up to `most`. Such lists are most of a stored result, and zod's own
 * array, which makes an object for each element, would take a tenth of a report's time.
 */
export function numberList(most?: number): z.ZodType<number[]> {
  function isValid(list: unknown): boolean {
    if (!Array.isArray(list)) return false;
    for (let index = 0; index < list.length; index++) {
      const value: unknown = list[index];
      if (typeof value !== 'number' || !(value >= 0 && value <= (most ?? Number.MAX_VALUE))) return false;
      if (most !== undefined && !Number.isInteger(value)) return false;
    }
    return true;
  }
  const items = most === undefined ? { type: 'number', minimum: 0 } : { type: 'integer', minimum: 0, maximum: most };
  const error = `expected a list of ${most === undefined ? 'numbers from 0 up' : `whole numbers from 0 to ${most}`}`;
  return z.unknown().refine(isValid, { error, abort: true }).meta({ type: 'array', items }) as z.ZodType<number[]>;
}
