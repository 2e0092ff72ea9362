import { join } from 'node:path';
import type { Phase } from '../engine/engine.js';
import type { SteadyState } from '../model/steady-state.js';
import type { Warning } from '../model/warnings.js';
import { fileNamePart, testLabel } from '../store/file-names.js';
import { createIologRecorder } from '../trace/record.js';
import type { MeasuredStep } from './check-step.js';
import { EarlyEnd, turnoverBytes } from './end-early.js';
import { atDepth, latencyAt, searchDepth } from './latency-search.js';
import { measureObserved } from './observe.js';
import { prepare } from './prepare.js';
import type { RunContext } from './run-context.js';
import { jobsOn, TestLoad, type UnseededJob } from './test-load.js';
import { type Outcome, preparedFacts } from './test-result.js';

type Step = Extract<MeasuredStep, { kind: 'test' }>;

/** A byte limit is for the measurement: preconditioning and warm-up must not use it up. */
export function withoutLimit(job: UnseededJob): UnseededJob {
  return { ...job, workload: { ...job.workload, ioLimitBytes: undefined } };
}

/** From steady state to the end of the measurement, the I/O never pauses unless the load has to change. */
async function warmUpAndMeasure(
  step: Step,
  jobs: UnseededJob[],
  load: TestLoad,
  context: RunContext,
): Promise<Outcome> {
  const { warmupSeconds, runSeconds = Infinity, endEarly } = step;
  const limited = jobs.some(({ workload }) => workload.ioLimitBytes !== undefined);
  context.status.stepEndsIn(warmupSeconds + runSeconds);

  if (warmupSeconds > 0 && !load.running) await load.start(jobs.map(withoutLimit));
  const warmup = warmupSeconds > 0 ? await load.hold('warm-up', warmupSeconds) : undefined;
  if (limited || !load.running) await load.start(jobs);

  const capacityBytes = turnoverBytes(
    context.device,
    jobs.map(({ region }) => region.lengthBytes),
  );
  const earlyEnd = endEarly && new EarlyEnd(endEarly, capacityBytes, load.bytesWritten());
  const phase: Phase = { seconds: runSeconds, onTick: (progress) => earlyEnd?.reached(progress) };
  const outcome: Outcome = await measureObserved(load, phase, context);
  if (earlyEnd && endEarly.whenSteady) outcome.warnings.push({ kind: 'note', detail: earlyEnd.describe() });

  if (jobs.some(({ workload }) => workload.verify)) {
    const verified = await load.verifyWritten();
    outcome.streams = outcome.streams.map((stream, index) =>
      stream.workload.verify
        ? { ...stream, verifiedBytes: (stream.verifiedBytes ?? 0) + (verified[index] ?? 0) }
        : stream,
    );
  }
  return { ...outcome, warmup: warmup && warmup.seconds > 0 ? warmup : undefined };
}

async function searchAndMeasure(
  step: Step,
  job: UnseededJob,
  load: TestLoad,
  context: RunContext,
): Promise<Outcome> {
  const { queueDepth, search } = await searchDepth(load, { ...job, record: undefined }, step.latencyTarget!);
  const outcome = await warmUpAndMeasure(step, [atDepth(job, queueDepth)], load, context);
  const latencyNs = latencyAt(search.percent, outcome);
  const missed: Warning = {
    kind: 'latency-target-missed',
    detail: `${search.percent}% took up to ${(latencyNs / 1e6).toPrecision(3)} ms at depth ${queueDepth}`,
  };
  const warnings = latencyNs > search.maxLatencyNs ? [...outcome.warnings, missed] : outcome.warnings;
  return { ...outcome, latencySearch: search, warnings };
}

/** Purge, fill, precondition, warm up, measure. */
export async function runTest(step: Step, context: RunContext): Promise<Outcome> {
  const [{ ordinal, description, streams }] = step.tests;
  const label = testLabel(ordinal, description);
  const prepared = await prepare(step, streams.length, streams, context);
  const recorders = streams.flatMap(({ name }, index) => {
    const suffix = streams.length > 1 ? `-${index + 1}-${fileNamePart(name)}` : '';
    return step.recordTrace
      ? [createIologRecorder(join(context.directory, `trace-${label}${suffix}.iolog`))]
      : [];
  });
  const jobs = jobsOn(prepared.shares, streams, context).map((job, index) => ({
    ...job,
    record: recorders[index]?.sink,
  }));
  const load = new TestLoad(label, prepared.shares[0]!, context);
  try {
    let steadyState: SteadyState | undefined;
    if (context.state.needsPrecondition(step)) {
      steadyState = await load.precondition(jobs.map(withoutLimit), step);
      if (context.engine !== context.conditioner) await load.stop();
    }
    const outcome = step.latencyTarget
      ? await searchAndMeasure(step, jobs[0]!, load, context)
      : await warmUpAndMeasure(step, jobs, load, context);
    return { ...preparedFacts(prepared), steadyState, ...outcome };
  } finally {
    await load.stop();
    for (const recorder of recorders) await recorder.close();
  }
}
