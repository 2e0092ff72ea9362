import type { Device } from '../../device/device.js';
import { sumOf } from '../../model/sum.js';
import { formatSeconds } from '../../model/units.js';
import type { Stream } from '../../model/workload.js';
import type { MeasuredStep } from '../check-step.js';
import { turnoverBytes } from '../end-early.js';
import { limitedWriteBytesPerSecond } from '../steady/writers.js';
import { type Action, action, ASSUMED_WRITE_BYTES_PER_SECOND, type Forecast, workloadsOf } from './action.js';

function knownWrites(streams: readonly Stream[], ranges: readonly number[], seconds = Infinity): number {
  return sumOf([...streams.entries()], ([index, { workload }]) => {
    const limit = workload.ioLimitBytes === Infinity ? ranges[index] : workload.ioLimitBytes;
    const byRate = (limitedWriteBytesPerSecond(workload) ?? Infinity) * seconds;
    const bySize = limit === undefined ? Infinity : (limit * workload.writePercentage) / 100;
    const bytes = Math.min(byRate, bySize);
    return Number.isFinite(bytes) ? Math.round(bytes) : 0;
  });
}

/** What a test does once the drive is prepared: search, warm up, measure. */
export function measurementActions(
  step: Extract<MeasuredStep, { kind: 'test' }>,
  device: Device,
  forecast: Forecast,
): Action[] {
  const { streams, rangeBytes } = step.tests[0];
  const actions: Action[] = [];
  const { warmupSeconds, runSeconds, latencyTarget, endEarly } = step;
  if (latencyTarget) {
    const probes = 1 + Math.ceil(Math.log2(streams[0]!.workload.queueDepth));
    const words = `search for the depth that keeps ${latencyTarget.percent}% of I/Os within ${latencyTarget.maxLatencyNs / 1e6} ms`;
    actions.push(action(words, probes * latencyTarget.probeSeconds));
  }
  if (warmupSeconds > 0) {
    const unlimited = streams.map(({ name, workload }) => ({
      name,
      workload: { ...workload, ioLimitBytes: undefined },
    }));
    const words = `warm up for ${formatSeconds(warmupSeconds)}`;
    const assumed = action(words, warmupSeconds, knownWrites(unlimited, [], warmupSeconds));
    actions.push(forecast(assumed, workloadsOf(streams)));
  }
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
  return [...actions, forecast(action(`measure ${length}`, seconds, bytes), workloadsOf(streams), until)];
}
