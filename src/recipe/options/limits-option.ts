import { z } from 'zod';
import type { FigureName } from '../../model/results/columns.js';
import { parseLimits } from '../../model/results/limits.js';
import { throughParser } from './values.js';

/** Latencies are milliseconds, or a time with its unit. */
type LimitsOption = Partial<Record<FigureName, { min?: number | string; max?: number | string }>>;

export const limitsOption = z.custom<LimitsOption>().transform(throughParser(parseLimits));
