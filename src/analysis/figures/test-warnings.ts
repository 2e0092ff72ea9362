import type { Figures } from '../../model/results/columns.js';
import type { TestResult } from '../../model/results/results.js';
import type { StreamResult } from '../../model/results/stream-result.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatSeconds } from '../../model/units.js';
import { DIRECTIONS } from '../../model/workload/workload.js';
import { percentileOf, thinPercentiles } from './metrics.js';
import { rateWarnings } from './pacing.js';

const LEAST_DEPTH_SHARE = 0.8;
const MOST_CPU_SHARE = 0.95;
const MOST_MEAN_LAG_SECONDS = 0.01;
const MOST_WARMUP_GAP_PERCENT = 10;
/** Nearly every test is too short for the percentiles above this, so only their cells are marked. */
const HIGHEST_WARNED_PERCENT = 99.999;

function streamWarnings(stream: StreamResult, named: boolean): Warning[] {
  const { workload, busiestThreadCpu = 0 } = stream;
  const warnings: Warning[] = [];
  const add = (kind: Warning['kind'], detail?: string): number =>
    warnings.push({ kind, stream: named ? stream.name : undefined, detail });
  const parts = [...DIRECTIONS.map((direction) => stream[direction]), stream.undivided].filter(
    (part) => part?.ios,
  );
  const depth = parts.reduce((sum, part) => sum + (part?.latency?.sumNs ?? NaN), 0) / 1e9 / stream.seconds;
  const paced =
    workload.rateLimit ?? workload.think ?? workload.flushEveryWrites ?? stream.lag ?? stream.flushLatency;
  if (!paced && workload.queueDepth && depth < LEAST_DEPTH_SHARE * workload.queueDepth)
    add('depth-not-reached', `${depth.toFixed(1)} of ${workload.queueDepth} on average`);
  if (!paced && busiestThreadCpu >= MOST_CPU_SHARE) add('cpu-bound');
  if (workload.direct === false) add('not-direct');
  if (stream.lag && stream.lag.meanSeconds > MOST_MEAN_LAG_SECONDS) {
    const { meanSeconds, maxSeconds } = stream.lag;
    add(
      'replay-lag',
      `by ${formatSeconds(meanSeconds)} on average, and ${formatSeconds(maxSeconds)} at most`,
    );
  }
  return warnings;
}

function failureOf({ failure }: TestResult): Warning {
  if (!failure) return { kind: 'test-failed' };
  const { message, stream, offsetBytes, atSeconds, phase } = failure;
  const place = [
    phase,
    atSeconds !== undefined && `after ${formatSeconds(atSeconds)}`,
    offsetBytes !== undefined && !message.includes(String(offsetBytes)) && `at offset ${offsetBytes}`,
  ].filter(Boolean);
  const detail = place.length > 0 ? `${message.replace(/\.$/, '')} (${place.join(', ')})` : message;
  return { kind: 'test-failed', stream, detail };
}

function derivedWarnings(test: TestResult, figures: Figures): Warning[] {
  if (test.status === 'failed') return [failureOf(test)];
  if (test.status === 'skipped') return [{ kind: 'test-skipped' }];
  const warnings = test.streams.flatMap((stream) => streamWarnings(stream, test.streams.length > 1));
  warnings.push(...rateWarnings(test));
  if (test.steadyState?.verdict === 'not-steady')
    warnings.push({ kind: 'not-steady', detail: test.steadyState.reason });
  const gap = figures['Steady-State Error'] ?? 0;
  if (gap > MOST_WARMUP_GAP_PERCENT) warnings.push({ kind: 'warmup-differs', detail: `${gap.toFixed(0)}%` });
  if (test.placement?.placed === false) warnings.push({ kind: 'not-placed' });
  if (test.purge?.weakerBecause) warnings.push({ kind: 'weaker-purge', detail: test.purge.weakerBecause });
  const thin = thinPercentiles(figures)
    .map((metric) => percentileOf(metric)!)
    .find(({ scope, percent }) => scope === 'Total' && percent <= HIGHEST_WARNED_PERCENT);
  if (thin) warnings.push({ kind: 'few-samples', detail: `${thin.percent}% and above` });
  return warnings;
}

/** The warnings stored with a test, and those of other kinds that follow from its facts. */
export function testWarnings(test: TestResult, figures: Figures, fromCounters: Warning[]): Warning[] {
  const stored = new Set(test.warnings.map(({ kind }) => kind));
  const derived = [...derivedWarnings(test, figures), ...fromCounters];
  return [...test.warnings, ...derived.filter(({ kind }) => !stored.has(kind))];
}
