import type { FigureName } from '../../model/results/columns.js';
import { describeWarning, type WarningKind } from '../../model/results/warnings.js';
import type { Drive, Measurement } from '../cohort/cohort.js';
import { thinPercentiles } from '../figures/metrics.js';

/** A mean of fewer I/Os than this, whose times vary as much as their size, is uncertain by over 10%. */
const LEAST_IOS = 100;

/** The warnings under which a figure may be better than the drive will keep up. */
const FLATTERING: readonly WarningKind[] = [
  ...(['not-steady', 'warmup-differs', 'waf-differs', 'not-direct', 'best-of-passes', 'shortened'] as const),
  ...(['rate-not-reached', 'replay-lag', 'background-ended'] as const),
];

function hasFewIos({ figures }: Measurement, column: FigureName): boolean {
  const scope = /^(?:IOPS|Mi?B\/sec|\w+ Latency) (\w+)$/.exec(column)?.[1];
  return (figures[`IOs ${scope}` as FigureName] ?? Infinity) < LEAST_IOS;
}

/** What stands beside a limit's result. `distance` is from the figure to the limit. */
export function doubtsAbout(
  drive: Drive,
  test: Measurement,
  column: FigureName,
  distance: number,
): string | undefined {
  const kinds = new Set([...test.warnings, ...drive.warnings].map(({ kind }) => kind));
  const ofCounters: WarningKind[] = /Amplification|NAND|DWPD/.test(column) ? ['waf-coarse'] : [];
  const doubts = [
    distance < (test.margins[column] ?? 0) * test.figures[column]! && 'The limit is within the noise.',
    thinPercentiles(test.figures).includes(column) && 'Too few I/Os for this percentile.',
    hasFewIos(test, column) && 'Too few I/Os for this figure.',
    ...[...FLATTERING, ...ofCounters].map((kind) => kinds.has(kind) && describeWarning({ kind })),
  ];
  return doubts.filter(Boolean).join(' ') || undefined;
}
