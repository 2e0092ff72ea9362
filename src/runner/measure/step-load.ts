import { join } from 'node:path';
import type { Phase } from '../../engine/engine.js';
import type { TestResult } from '../../model/results/results.js';
import type { SteadyState } from '../../model/results/steady-state.js';
import type { Warning } from '../../model/results/warnings.js';
import type { Region } from '../../model/workload/region.js';
import { endless, hasOwnCourse } from '../../model/workload/shares.js';
import { fileNamePart, testLabel } from '../../store/file-names.js';
import { createIologRecorder } from '../../trace/record.js';
import type { SettlingStep, TestStep } from '../plan/actions.js';
import { type MeasuredStep, replayNotes } from '../plan/check-step.js';
import type { RunContext } from '../run-context.js';
import { EarlyEnd, turnoverBytes } from './end-early.js';
import { atDepth, missedTarget, searchDepth } from './latency-search.js';
import { measureObserved } from './observe.js';
import { jobsOn, type Shortcut, TestLoad, type UnseededJob } from './test-load.js';
import type { Findings } from './test-result.js';

type ReplayStep = Extract<MeasuredStep, { kind: 'replay' }>;

function withoutLimit(job: UnseededJob): UnseededJob {
  return { ...job, workload: endless(job.workload) };
}

/**
 * A step's own streams, through the actions that run them. From steady state to the end of the measurement, the I/O
 * never pauses unless the load has to change.
 */
export class StepLoad {
  /** About its steady state. */
  readonly warnings: Warning[] = [];
  readonly #load: TestLoad;
  readonly #recorders: ReturnType<typeof createIologRecorder>[] = [];
  #jobs: UnseededJob[];
  #search: TestResult['latencySearch'];

  constructor(
    private readonly step: SettlingStep,
    shares: readonly Region[],
    private readonly context: RunContext,
  ) {
    const label =
      step.kind === 'precondition' ? 'precondition' : testLabel(step.tests[0].ordinal, step.description);
    const streams = step.kind === 'replay' ? step.replay.streams : step.streams;
    const own = step.kind === 'replay' ? step.replay.streams.map(({ share }) => shares[share]!) : shares;
    if (step.kind === 'test' && step.recordTrace) {
      this.#recorders = streams.map(({ name }, index) => {
        const suffix = streams.length > 1 ? `-${index + 1}-${fileNamePart(name)}` : '';
        return createIologRecorder(join(context.directory, `trace-${label}${suffix}.iolog`));
      });
    }
    this.#jobs = jobsOn(own, streams, context).map((job, index) => ({
      ...job,
      record: this.#recorders[index]?.sink,
    }));
    this.#load = new TestLoad(label, shares[0]!, context);
  }

  age(shortcut: Shortcut): Promise<void> {
    return this.#load.age(this.#jobs.map(withoutLimit), this.step, shortcut);
  }

  async settle(shortcut: Shortcut): Promise<SteadyState> {
    const { record, warnings } = await this.#load.settle(this.#jobs.map(withoutLimit), this.step, shortcut);
    this.warnings.push(...warnings);
    if (this.context.engine !== this.context.conditioner) await this.#load.stop();
    return record;
  }

  async search({ latencyTarget }: TestStep): Promise<void> {
    const job = this.#jobs[0]!;
    const found = await searchDepth(this.#load, { ...job, record: undefined }, latencyTarget!);
    [this.#jobs, this.#search] = [[atDepth(job, found.queueDepth)], found.search];
  }

  async warmUp({ warmupSeconds, runSeconds = Infinity }: TestStep): Promise<TestResult['warmup']> {
    this.context.status.stepEndsIn(warmupSeconds + runSeconds);
    if (!this.#load.running) await this.#load.start(this.#jobs.map(withoutLimit));
    const warmup = await this.#load.hold('warm-up', warmupSeconds);
    return warmup.seconds > 0 ? warmup : undefined;
  }

  measure(step: TestStep | ReplayStep): Promise<Findings> {
    return step.kind === 'test' ? this.#measureTest(step) : this.#measureReplay(step);
  }

  async #measureTest({ runSeconds = Infinity, endEarly }: TestStep): Promise<Findings> {
    const [load, jobs, search, { context }] = [this.#load, this.#jobs, this.#search, this];
    context.status.stepEndsIn(runSeconds);
    const limited = jobs.some(({ workload }) => hasOwnCourse(workload));
    if (limited || !load.running) await load.start(jobs);

    const ranges = jobs.map(({ region }) => region.lengthBytes);
    const earlyEnd =
      endEarly && new EarlyEnd(endEarly, turnoverBytes(context.device, ranges), load.bytesWritten());
    const phase: Phase = { seconds: runSeconds, onTick: (progress) => earlyEnd?.reached(progress) };
    const findings: Findings = await measureObserved(load, phase, context);
    if (earlyEnd && endEarly.whenSteady)
      findings.warnings.push({ kind: 'note', detail: earlyEnd.describe() });
    if (search) findings.warnings.push(...missedTarget(search, jobs[0]!, findings));

    if (jobs.some(({ workload }) => workload.verify)) {
      const verified = await load.verifyWritten();
      findings.streams = findings.streams.map((stream, index) =>
        stream.workload.verify
          ? {
              ...stream,
              verifiedBytes: (stream.verifiedBytes ?? 0) + (verified[index] ?? 0),
              readBackBytes: verified[index],
            }
          : stream,
      );
    }
    return { ...findings, latencySearch: search };
  }

  async #measureReplay({ replay }: ReplayStep): Promise<Findings> {
    const { context } = this;
    const feeds = replay.feeds(this.#jobs.map(({ region }) => region.lengthBytes));
    await this.#load.start(this.#jobs.map((job, index) => ({ ...job, feed: feeds[index] })));
    context.status.stepEndsIn(replay.seconds);
    const seconds = context.settings.testTimeOverride ?? Infinity;
    const measured = await measureObserved(this.#load, { seconds }, context);
    return { ...measured, warnings: [...replayNotes(replay), ...measured.warnings] };
  }

  async close(): Promise<void> {
    await this.#load.stop();
    for (const recorder of this.#recorders) await recorder.close();
  }
}
