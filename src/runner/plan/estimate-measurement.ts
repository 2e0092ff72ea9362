import type { Device } from '../../device/device.js';
import { SNIA_WINDOW_ROUNDS } from '../../model/results/steady-rule.js';
import { sumOf } from '../../model/sum.js';
import { formatSeconds } from '../../model/units.js';
import { ioLimitOf } from '../../model/workload/shares.js';
import type { Stream } from '../../model/workload/workload.js';
import { turnoverBytes } from '../measure/end-early.js';
import { limitedWriteBytesPerSecond } from '../prepare/steady/writers.js';
import type { TestStep } from './actions.js';
import type { MeasuredStep } from './check-step.js';
import {
  type Estimate,
  estimate,
  ASSUMED_WRITE_BYTES_PER_SECOND,
  type Forecast,
  joined,
  workloadsOf,
} from './estimate.js';

function knownWrites(streams: readonly Stream[], ranges: readonly number[], seconds = Infinity): number {
  return sumOf([...streams.entries()], ([index, { workload }]) => {
    const limit = ioLimitOf(workload, ranges[index] ?? 0);
    const byRate = (limitedWriteBytesPerSecond(workload) ?? Infinity) * seconds;
    const bySize = limit === undefined ? Infinity : (limit * workload.writePercentage) / 100;
    const bytes = Math.min(byRate, bySize);
    return Number.isFinite(bytes) ? Math.round(bytes) : 0;
  });
}

export function estimateSearch({ streams, latencyTarget }: TestStep): Estimate {
  const { percent, maxLatencyNs, probeSeconds } = latencyTarget!;
  const probes = 1 + Math.ceil(Math.log2(streams[0]!.workload.queueDepth));
  const words = `search for the depth that keeps ${percent}% of I/Os within ${maxLatencyNs / 1e6} ms`;
  return estimate(words, probes * probeSeconds);
}

export function estimateWarmUp({ streams, warmupSeconds }: TestStep, forecast: Forecast): Estimate {
  const unlimited = streams.map(({ name, workload }) => ({
    name,
    workload: { ...workload, ioLimitBytes: undefined },
  }));
  const words = `warm up for ${formatSeconds(warmupSeconds)}`;
  const assumed = estimate(words, warmupSeconds, knownWrites(unlimited, [], warmupSeconds));
  return forecast(assumed, workloadsOf(streams));
}

function estimateTest(
  { tests, runSeconds, endEarly }: TestStep,
  device: Device,
  forecast: Forecast,
): Estimate {
  const { streams, rangeBytes } = tests[0];
  const known = knownWrites(streams, rangeBytes, runSeconds);
  const writes = streams.some(({ workload }) => workload.writePercentage > 0);
  const endBytes = writes ? (endEarly?.capacitiesWritten ?? 0) * turnoverBytes(device, rangeBytes) : 0;
  const bytes = Math.round(Math.min(known || endBytes, endBytes || known));
  const endsByBytes = runSeconds === undefined || endBytes > 0;
  const length =
    runSeconds === undefined
      ? 'until its ioSize is done'
      : `for ${endEarly ? 'up to ' : ''}${formatSeconds(runSeconds)}`;
  const seconds = Math.min(
    runSeconds ?? Infinity,
    endsByBytes ? bytes / ASSUMED_WRITE_BYTES_PER_SECOND : Infinity,
  );
  const until = endsByBytes ? { bytes, maxSeconds: runSeconds } : undefined;
  return forecast(estimate(`measure ${length}`, seconds, bytes), workloadsOf(streams), until);
}

export function estimateMeasurement(step: MeasuredStep, device: Device, forecast: Forecast): Estimate {
  if (step.kind === 'test') return estimateTest(step, device, forecast);
  if (step.kind === 'replay') {
    const { seconds, bytesWritten } = step.replay;
    const pace = step.noStalls ? 'as fast as the target takes it' : `over ${formatSeconds(seconds)}`;
    return estimate(`replay the trace ${pace}`, seconds, bytesWritten);
  }
  const cells = step.tests.filter(({ skipped }) => !skipped);
  const words = `run ${cells.length} cells of ${formatSeconds(step.cellSeconds)} in each of ${SNIA_WINDOW_ROUNDS} to ${step.maxRounds} rounds, until steady`;
  const assumed = estimate(words, SNIA_WINDOW_ROUNDS * step.cellSeconds);
  return joined(
    words,
    cells.map(({ streams }) => forecast(assumed, workloadsOf(streams))),
  );
}
