import { z } from 'zod';
import type { FigureName } from '../../model/results/columns.js';
import { parseLimits } from '../../model/results/limits.js';
import { throughParser } from './values.js';

/** A bound is in its column's unit, or has its own: `'500us'`, `'900K'`. A percentile may be written `p99.9`. */
type LimitsOption = Partial<
  Record<
    FigureName | `p${number}${string}` | `${number}th Percentile${string}`,
    { min?: number | string; max?: number | string }
  >
>;

export const limitsOption = z.custom<LimitsOption>().transform(throughParser(parseLimits));
