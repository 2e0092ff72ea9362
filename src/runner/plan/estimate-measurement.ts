import type { Device } from '../../device/device.js';
import { SNIA_WINDOW_ROUNDS } from '../../model/results/steady-rule.js';
import { sumOf } from '../../model/sum.js';
import { formatSeconds } from '../../model/units.js';
import { ioLimitOf } from '../../model/workload/shares.js';
import type { Stream } from '../../model/workload/workload.js';
import { turnoverBytes } from '../measure/end-early.js';
import type { TestStep } from './actions.js';
import type { MeasuredStep } from './check-step.js';
import { type Estimate, estimate, type Forecast, joined, workloadsOf } from './estimate.js';

export function estimateSearch({ streams, latencyTarget }: TestStep, forecast: Forecast): Estimate {
  const { percent, maxLatencyNs, probeSeconds } = latencyTarget!;
  const probes = 1 + Math.ceil(Math.log2(streams[0]!.workload.queueDepth));
  const words = `search for the depth that keeps ${percent}% of I/Os within ${maxLatencyNs / 1e6} ms`;
  return forecast(words, workloadsOf(streams), probes * probeSeconds);
}

export function estimateWarmUp({ streams, warmupSeconds }: TestStep, forecast: Forecast): Estimate {
  return forecast(`warm up for ${formatSeconds(warmupSeconds)}`, workloadsOf(streams), warmupSeconds);
}

/** What the streams write before their `ioSize` ends them. Infinity if one that writes has none. */
function limitedWrites(streams: readonly Stream[], ranges: readonly number[]): number {
  return sumOf([...streams.entries()], ([index, { workload }]) => {
    const limit = ioLimitOf(workload, ranges[index] ?? 0) ?? Infinity;
    return workload.writePercentage && (limit * workload.writePercentage) / 100;
  });
}

function estimateTest(
  { tests, runSeconds, endEarly }: TestStep,
  device: Device,
  forecast: Forecast,
): Estimate {
  const { streams, rangeBytes } = tests[0];
  const length =
    runSeconds === undefined
      ? 'until its ioSize is done'
      : `for ${endEarly ? 'up to ' : ''}${formatSeconds(runSeconds)}`;
  const ownSeconds = streams.map(({ workload }) => (workload.delaySeconds ?? 0) + (workload.runSeconds ?? 0));
  const endBytes = (endEarly?.capacitiesWritten ?? Infinity) * turnoverBytes(device, rangeBytes);
  const bytes = Math.min(limitedWrites(streams, rangeBytes), endBytes);
  const endsByBytes = bytes > 0 && bytes < Infinity;
  const until = endsByBytes ? { bytes, maxSeconds: runSeconds } : (runSeconds ?? Math.max(...ownSeconds));
  return forecast(`measure ${length}`, workloadsOf(streams), until);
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
  return joined(
    words,
    cells.map(({ streams }) => forecast(words, workloadsOf(streams), SNIA_WINDOW_ROUNDS * step.cellSeconds)),
  );
}
