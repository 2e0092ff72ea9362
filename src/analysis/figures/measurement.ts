import type { FigureName } from '../../model/results/columns.js';
import { completionPercentiles, streamFigures, testFigures } from '../../model/results/figures.js';
import type { DeviceIdentity, RunRecord, TestResult } from '../../model/results/results.js';
import { sumOf } from '../../model/sum.js';
import { withoutUndefined } from '../../model/without-undefined.js';
import { courseFigures } from '../answers/course-figures.js';
import { drawnOf } from '../answers/drawn.js';
import { tailReaches } from '../changes/tail-reach.js';
import type { Measurement } from '../cohort/cohort.js';
import { methodOf } from '../cohort/method.js';
import { shapeOf, signaturesOf } from '../cohort/workload-shape.js';
import { curvesOf } from './curves.js';
import { enduranceFigures } from './endurance.js';
import { marginsOf } from './noise.js';
import { testWarnings } from './test-warnings.js';

export interface Wanted {
  /** The figures whose noise a score needs. */
  margins: readonly FigureName[];
  curves: boolean;
  tails?: boolean;
}

/** StorScore's file names turn spaces into underscores, and its tests must meet ours, `4k` or `4K`. */
export function testKey(description: string): string {
  return description
    .normalize()
    .replace(/[\s_]+/g, ' ')
    .trim()
    .toLowerCase();
}

function factsOf(test: TestResult, device: DeviceIdentity): Measurement['facts'] {
  const { generator, placement, startedAt } = test;
  const partitionBytes = test.partitionBytes ?? device.capacityBytes;
  const started = Date.parse(startedAt ?? '');
  const lags = test.status === 'complete' ? test.streams.flatMap(({ lag }) => lag ?? []) : [];
  const longest = (key: 'meanSeconds' | 'maxSeconds'): number | undefined =>
    lags.length > 0 ? 1000 * Math.max(...lags.map((lag) => lag[key])) : undefined;
  const verified = test.streams.filter(({ readBackBytes }) => readBackBytes !== undefined);
  const readBackBytes = sumOf(verified, (stream) => stream.readBackBytes!);
  return withoutUndefined({
    'Test Ordinal': test.ordinal,
    Timestamp: Number.isNaN(started) ? undefined : new Date(started).toISOString(),
    'Partition Size (GB)': partitionBytes && partitionBytes / 1e9,
    'Background Processes': test.background?.join('; ') || undefined,
    'IO Generator': generator?.name,
    'IO Backend': generator?.backend,
    Preparation: test.preparation,
    'Purge Method': test.purge?.method,
    'Steady State': test.steadyState?.verdict,
    Placement: placement && (placement.placed ? (placement.mechanism ?? 'placed') : 'not placed'),
    'Target Percentile': test.latencySearch?.percent,
    'Target Latency': test.latencySearch && test.latencySearch.maxLatencyNs / 1e6,
    'Avg Replay Lag': longest('meanSeconds'),
    'Max Replay Lag': longest('maxSeconds'),
    ...(verified.length > 0 && {
      'Verified (GB)': readBackBytes / 1e9,
      'Verified Range (%)': (100 * readBackBytes) / sumOf(test.streams, ({ rangeBytes = 0 }) => rangeBytes),
    }),
  });
}

/** Keeps what a report shows, and lets go of the histograms and series. */
export function reduceTest(test: TestResult, run: RunRecord, wanted: Wanted): Measurement {
  const { device } = run;
  const shape = shapeOf(test.streams);
  const complete = test.status === 'complete';
  const endurance = enduranceFigures(test, device);
  const figures = Object.assign(testFigures(test), endurance.figures);
  Object.assign(figures, courseFigures(test, figures));
  return {
    key: testKey(test.description),
    description: test.description,
    status: test.status,
    shape,
    method: methodOf(test, run, shape),
    capacityBytes: device.capacityBytes,
    signatures: signaturesOf(test),
    figures,
    unjudged: complete ? completionPercentiles(test.streams, test.statedLatency) : undefined,
    margins: complete ? marginsOf(test.streams, wanted.margins) : {},
    tails: complete && wanted.tails ? tailReaches(test.streams) : undefined,
    facts: Object.assign(factsOf(test, device), endurance.facts),
    streams: (complete && test.streams.length > 1 ? test.streams : []).map((stream) => ({
      // A pivot table filtered on Total must not count a stream of that name as well.
      name: /^total$/i.test(stream.name) ? `${stream.name} (stream)` : stream.name,
      shape: shapeOf([stream]),
      figures: streamFigures([stream]),
      unjudged: completionPercentiles([stream]),
      margins: marginsOf([stream]),
      tails: wanted.tails ? tailReaches([stream]) : undefined,
    })),
    warnings: testWarnings(test, figures, endurance.warnings),
    limits: test.limits,
    answer: test.answer,
    drawn: complete ? drawnOf(test) : undefined,
    curves: complete && wanted.curves ? curvesOf(test) : undefined,
  };
}
