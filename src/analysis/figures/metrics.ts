import { FIGURE_NAMES, type FigureName, PERCENTILES, type Scope } from '../../model/results/columns.js';

/** 1 where bigger is better, -1 where smaller is, and nothing for a figure that is neither good nor bad. */
export function senseOf(metric: string): 1 | -1 | undefined {
  if (/Latency|Percentile|Amplification/.test(metric)) return -1;
  // How often a test flushes is the workload's choice.
  if (metric.endsWith(' Flush')) return undefined;
  return /^(M(i?)B\/sec|IOPS|IOs|GB|DWPD) /.test(metric) ? 1 : undefined;
}

export const JUDGED_METRICS = FIGURE_NAMES.filter((metric) => senseOf(metric) !== undefined);

const PERCENTILE_COLUMNS = new Map(
  FIGURE_NAMES.flatMap((metric) => {
    const [name, percent] = Object.entries(PERCENTILES).find(([each]) => metric.startsWith(each)) ?? [];
    if (name === undefined || percent === undefined) return [];
    return [[metric, { percent, scope: metric.slice(name.length + 1) as Scope }] as const];
  }),
);

export function percentileOf(metric: FigureName): { percent: number; scope: Scope } | undefined {
  return PERCENTILE_COLUMNS.get(metric);
}

/** With fewer I/Os than this beyond it, a percentile is little more than the slowest few. */
const SAMPLES_BEYOND = 10;

/** The percentiles among these figures that rest on too few I/Os. */
export function thinPercentiles(figures: Partial<Record<FigureName, number>>): FigureName[] {
  const thin: FigureName[] = [];
  for (const [metric, { percent, scope }] of PERCENTILE_COLUMNS) {
    if (figures[metric] === undefined) continue;
    const beyond = ((figures[`IOs ${scope}`] ?? 0) * (100 - percent)) / 100;
    if (beyond < SAMPLES_BEYOND - 1e-6) thin.push(metric);
  }
  return thin;
}
