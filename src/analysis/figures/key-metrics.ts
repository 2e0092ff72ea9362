// The few figures by which a test is told to people.
import type { FigureName } from '../../model/results/columns.js';
import type { Shape } from '../cohort/workload-shape.js';
import { percentileOf } from './metrics.js';

const LARGEST_SMALL_BLOCK_KIB = 64;

/** As data sheets have it: IOPS for small random I/O, and MB/s for the rest. */
export function rateMetric(shape: Shape): FigureName {
  const small = (shape['Access Size'] ?? 0) <= LARGEST_SMALL_BLOCK_KIB;
  return small && shape['Access Type'] !== 'sequential' ? 'IOPS Total' : 'MB/sec Total';
}

/** `IOPS`, `99% latency`, `99.9% read latency` or `write amplification`. */
export function plainName(metric: FigureName): string {
  const { percent, scope } = percentileOf(metric) ?? {};
  if (scope)
    return `${percent === 50 ? 'median' : `${percent}%`} ${scope === 'Total' ? '' : `${scope.toLowerCase()} `}latency`;
  if (metric === 'Drive Write Amplification') return 'write amplification';
  return metric
    .replace(/ Total$/, '')
    .replace('MB/sec', 'MB/s')
    .replace('Avg Latency', 'mean latency');
}

/** What follows a value, with its space. */
export function unitSuffix(metric: FigureName): string {
  if (/Latency|Percentile/.test(metric)) return ' ms';
  return /^(IOPS|MB\/sec) /.test(metric) ? ` ${plainName(metric).split(' ')[0]}` : '';
}

export const nameWithUnit = (metric: FigureName): string =>
  `${plainName(metric)}${unitSuffix(metric) === ' ms' ? ' (ms)' : ''}`;

/** For a heading or an axis. */
export function figureTitle(metric: FigureName): string {
  const name = nameWithUnit(metric);
  return `${name[0]!.toUpperCase()}${name.slice(1)}`;
}
