// The names of the measured columns. They are StorScore's, and a contract: recipes, limits, policies and users'
// pivot tables all refer to them.

export const PERCENTILES = {
  '50th Percentile': 50,
  '90th Percentile': 90,
  '95th Percentile': 95,
  '2-nines Percentile': 99,
  '3-nines Percentile': 99.9,
  '4-nines Percentile': 99.99,
  '5-nines Percentile': 99.999,
  '6-nines Percentile': 99.9999,
  '7-nines Percentile': 99.99999,
  '8-nines Percentile': 99.999999,
  '9-nines Percentile': 99.9999999,
} as const;
export type PercentileName = keyof typeof PERCENTILES;

export const METRICS = [
  'MB/sec',
  'IOPS',
  'IOs',
  'GB',
  'Min Latency',
  'Avg Latency',
  ...(Object.keys(PERCENTILES) as PercentileName[]),
  'Max Latency',
] as const;
export type Metric = (typeof METRICS)[number];

export const SCOPES = ['Total', 'Read', 'Write', 'Trim', 'Flush'] as const;
export type Scope = (typeof SCOPES)[number];

type ScopedName = Exclude<`${Metric} ${Scope}`, 'MB/sec Flush' | 'GB Flush'>;

/** A flush moves no data of its own, and is no part of `Total`. */
export function metricsOf(scope: Scope): Metric[] {
  return METRICS.filter((metric) => scope !== 'Flush' || (metric !== 'MB/sec' && metric !== 'GB'));
}

/** They mean something only in a test that is made for them, so a test has those that its answer or limits name. */
export const ASKED_COLUMNS = [
  'First Plateau (MB/sec)',
  'Second Plateau (MB/sec)',
  'Last Plateau (MB/sec)',
  'Last Plateau (IOPS)',
  'Write Cache (GB)',
  'Recovery Time (s)',
  'Busy IOPS',
  'Implied WAF (estimate)',
] as const;

const TEST_COLUMNS = [
  'MiB/sec Total',
  'Measured QD',
  'Warmup MB/sec Total',
  'Steady-State Time',
  'Steady-State Error',
  'CPU Util',
  'System Power (W)',
  'Max Temperature (C)',
  'Filesystem Write Amplification',
  'Drive Write Amplification',
  'Total Write Amplification',
  'NAND Writes (GB)',
  'NAND Write BW (MB/sec)',
  'DWPD 3yr',
  'DWPD 5yr',
  'Endurance (TBW)',
  ...ASKED_COLUMNS,
] as const;

export type FigureName = ScopedName | (typeof TEST_COLUMNS)[number];

/** Measured values by column name. What was not measured is absent, never 0. */
export type Figures = Partial<Record<FigureName, number>>;

export const FIGURE_NAMES: readonly FigureName[] = [
  ...SCOPES.flatMap((scope) => metricsOf(scope).map((metric) => `${metric} ${scope}` as ScopedName)),
  ...TEST_COLUMNS,
];
