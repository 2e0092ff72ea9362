import type { Measurement } from '../../engine/engine.js';
import { RunError } from '../../model/errors.js';
import { latencyOf, streamFigures } from '../../model/results/figures.js';
import { percentileNs } from '../../model/results/latency.js';
import type { TestResult } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import type { TestStep } from '../../model/workload/steps.js';
import type { TestLoad, UnseededJob } from './test-load.js';

type Target = NonNullable<TestStep['latencyTarget']>;
type Search = NonNullable<TestResult['latencySearch']>;

export function atDepth(job: UnseededJob, queueDepth: number): UnseededJob {
  const { threads } = job.workload;
  return {
    ...job,
    workload: { ...job.workload, queueDepth, threads: threads && Math.min(threads, queueDepth) },
  };
}

function latencyAt(
  percent: number,
  { streams, statedLatency }: Pick<Measurement, 'streams' | 'statedLatency'>,
): number {
  const latencyNs = percentileNs(latencyOf(streams, 'Total', statedLatency), percent);
  if (latencyNs !== undefined) return latencyNs;
  throw new RunError(
    `The probe gave no ${percent}th percentile. Raise probeTime, or use --io-generator native.`,
  );
}

/** Bisects the depth, since latency rises with it. The winner has the most IOPS among the probes within the target. */
export async function searchDepth(
  load: TestLoad,
  job: UnseededJob,
  target: Target,
): Promise<{ queueDepth: number; search: Search }> {
  const { percent, maxLatencyNs, probeSeconds } = target;
  const probes: Search['probes'] = [];
  let [low, high] = [1, job.workload.queueDepth];
  for (let queueDepth = high; low <= high; queueDepth = Math.round(Math.sqrt(low * high))) {
    await load.start([atDepth(job, queueDepth)]);
    // The drive caught up on its collection during the pause, and that head start must not count.
    await load.hold('search', probeSeconds / 4);
    const measurement = await load.measure('search', { seconds: probeSeconds }, `depth ${queueDepth}`);
    const latencyNs = latencyAt(percent, measurement);
    probes.push({ queueDepth, iops: streamFigures(measurement.streams)['IOPS Total'] ?? 0, latencyNs });
    if (latencyNs <= maxLatencyNs) low = queueDepth + 1;
    else high = queueDepth - 1;
  }
  await load.stop();
  const [best] = probes.filter(({ latencyNs }) => latencyNs <= maxLatencyNs).sort((a, b) => b.iops - a.iops);
  return { queueDepth: best?.queueDepth ?? 1, search: { percent, maxLatencyNs, probes } };
}

/** The measurement at the depth that was found may still miss the target. */
export function missedTarget(
  { percent, maxLatencyNs }: Search,
  { workload }: UnseededJob,
  measured: Pick<Measurement, 'streams' | 'statedLatency'>,
): Warning[] {
  const latencyNs = latencyAt(percent, measured);
  const detail = `${percent}% took up to ${(latencyNs / 1e6).toPrecision(3)} ms at depth ${workload.queueDepth}`;
  return latencyNs > maxLatencyNs ? [{ kind: 'latency-target-missed', detail }] : [];
}
