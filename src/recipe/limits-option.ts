import { z } from 'zod';
import type { FigureName } from '../model/columns.js';
import { InputError } from '../model/errors.js';
import { parseLimits } from '../model/limits.js';

/** Latencies are milliseconds, or a time with its unit. */
type LimitsOption = Partial<Record<FigureName, { min?: number | string; max?: number | string }>>;

export const limitsOption = z.custom<LimitsOption>().transform((input, context) => {
  try {
    return parseLimits(input);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.addIssue({ code: 'custom', message: error.message });
    return z.NEVER;
  }
});
