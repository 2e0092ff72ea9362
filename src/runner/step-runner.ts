import { courseFigures } from '../analysis/answers/course-figures.js';
import { enduranceFigures } from '../analysis/figures/endurance.js';
import { IoFault, RunError } from '../model/errors.js';
import type { Figures } from '../model/results/columns.js';
import { testFigures } from '../model/results/figures.js';
import type { TestResult } from '../model/results/results.js';
import { describeWarning, type Warning } from '../model/results/warnings.js';
import { formatSeconds } from '../model/units.js';
import { deriveSeed } from '../model/workload/seed.js';
import { testLabel } from '../store/file-names.js';
import { dropRounds } from '../store/rounds-file.js';
import type { RunWriter } from '../store/run-writer.js';
import { carryOut } from './carry-out.js';
import { runExec } from './measure/commands.js';
import { HealthWatch } from './measure/health-watch.js';
import { completeResult, emptyResult, failureOf, type Findings } from './measure/test-result.js';
import { placeholderFigures } from './placeholder-figures.js';
import { type DriveStep, isDriveStep, type PreparationStep } from './plan/actions.js';
import type { CheckedStep, CheckedTest, MeasuredStep } from './plan/check-step.js';
import { afterPause } from './plan/drive-state.js';
import { OwedPreparation } from './plan/owed-preparation.js';
import { stepSelection, stepTitle } from './plan/plan.js';
import type { RunContext } from './run-context.js';

/** The run pass: runs each step, or answers it from the results that are already stored. */
export class StepRunner {
  readonly failures: string[] = [];
  readonly #owed: OwedPreparation;
  readonly #health: HealthWatch;
  /** What preparation steps did since the last test, for the next one's results. */
  #carried: Partial<Findings> = {};

  constructor(
    private readonly context: RunContext,
    private readonly writer: RunWriter,
  ) {
    this.#owed = new OwedPreparation(context);
    // A resumed run answers for what happened to the drive since it first began.
    const first = context.collectsHealth ? (writer.firstHealth ?? context.health) : undefined;
    this.#health = new HealthWatch(context.device, first);
  }

  /** `nextOrdinal` is that of the first test at or after this step. */
  async perform(step: CheckedStep, number: number, nextOrdinal: number): Promise<Figures[]> {
    const { background, settings, status } = this.context;
    const tests = 'tests' in step ? step.tests : [];
    const label = testLabel(number, stepTitle(step));
    const selection = stepSelection(number, settings);
    if (selection === 'after') return tests.map(placeholderFigures);
    if (step.kind === 'background') background.add(step.description, label, step.task);
    if (step.kind === 'stopBackground') await background.stop();
    this.context.drive.state = afterPause(this.context.drive.state, step);

    const stored = tests.map((test) => this.writer.finishedTest(test));
    const done = tests.length > 0 ? stored.every(Boolean) : this.writer.isFinished(nextOrdinal);
    if (done || selection === 'before') {
      if (isDriveStep(step)) this.#owed.passOver(step);
      for (const result of stored) if (result) this.#health.passOver(result);
      return stored.map((result) => (result ? this.#figuresOf(result) : {}));
    }

    status.beginStep(number, stepTitle(step));
    const context = { ...this.context, seed: deriveSeed(this.context.seed, number) };
    background.start();
    if ('tests' in step) return this.writer.attempt(number, () => this.#measure(step, stored, context));
    if (step.kind === 'idle') await idle(step.seconds, context);
    else if (step.kind === 'exec')
      await this.writer
        .attempt(number, () => runExec(step, label, context))
        .catch((error: unknown) => this.#goOnAfter(error));
    else if (isDriveStep(step))
      await this.writer.attempt(number, () => this.#prepare([...this.#owedBefore(step), step], context));
    return [];
  }

  #owedBefore(step: DriveStep): PreparationStep[] {
    return this.#owed.payBefore(step, this.context.drive.state);
  }

  async #prepare(steps: readonly PreparationStep[], context: RunContext): Promise<void> {
    for (const [index, step] of steps.entries()) {
      const seed = deriveSeed(context.seed, 'preparation', index);
      const { prepared, doubts } = await carryOut(step, { ...context, seed });
      const { purge, fillPasses, steadyState } = prepared;
      if (purge) this.#carried = { purge };
      if (step.kind === 'initialize') this.#carried.fillPasses = fillPasses;
      const unsteady =
        steadyState && steadyState.verdict !== 'steady' ? { detail: steadyState.reason } : doubts[0];
      if (!unsteady) continue;
      const warning: Warning = {
        kind: 'not-steady',
        detail: `in the precondition step before it${unsteady.detail ? `, ${unsteady.detail}` : ''}`,
      };
      context.status.emit({ type: 'warning', message: describeWarning(warning) });
      this.#carried.warnings = [warning];
    }
  }

  async #findings(step: MeasuredStep, context: RunContext): Promise<Map<CheckedTest, Findings>> {
    if (step.tests.every(({ skipped }) => skipped)) return new Map();
    await this.#prepare(this.#owedBefore(step), context);
    const { prepared, doubts, measured } = await carryOut(step, context);
    const {
      purge,
      fillPasses = 0,
      warnings = [],
    } = prepared.purge ? { purge: prepared.purge } : this.#carried;
    this.#carried = {};
    const facts = {
      ...prepared,
      preparation: step.preparation,
      purge,
      fillPasses: prepared.fillPasses || fillPasses,
    };
    return new Map(
      [...measured].map(([test, own]) => [
        test,
        { ...facts, ...own, warnings: [...warnings, ...doubts, ...own.warnings] },
      ]),
    );
  }

  async #measure(
    step: MeasuredStep,
    stored: (TestResult | undefined)[],
    context: RunContext,
  ): Promise<Figures[]> {
    const { clock, status, signal } = context;
    const [startedAt, startedSeconds] = [new Date().toISOString(), clock.seconds()];
    let findingsByTest = new Map<CheckedTest, Findings>();
    let failure: TestResult['failure'];
    try {
      findingsByTest = await this.#findings(step, context);
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof IoFault)) throw error;
      failure = failureOf(error, status.phase, clock.seconds() - startedSeconds);
    }

    const plannedSeconds = step.kind === 'test' ? step.runSeconds : undefined;
    const ran = findingsByTest.size > 0 || failure !== undefined;
    const { warnings, ...health } = ran ? await this.#health.check() : { warnings: [] };
    for (const warning of warnings) status.emit({ type: 'warning', message: describeWarning(warning) });
    const checked = (result: TestResult): TestResult =>
      result.status === 'skipped'
        ? result
        : { ...result, ...health, warnings: [...result.warnings, ...warnings] };
    const rows: Figures[] = [];
    for (const [index, test] of step.tests.entries()) {
      const findings = findingsByTest.get(test);
      const fresh = (): TestResult => {
        if (findings) return { ...completeResult(test, findings, context), startedAt };
        if (test.skipped) return emptyResult(test, 'skipped', plannedSeconds);
        return { ...emptyResult(test, 'failed', plannedSeconds), startedAt, failure };
      };
      const result = stored[index] ?? checked(fresh());
      if (!stored[index]) await this.writer.writeTest(result);
      rows.push(this.#figuresOf(result));
      status.emit({
        type: 'test',
        description: test.description,
        status: result.status,
        figures: rows.at(-1)!,
      });
    }
    if (step.kind === 'rounds') await dropRounds(context.directory, step.tests[0]!.ordinal);
    if (failure) {
      const when = `${formatSeconds(failure.atSeconds!)} in, during ${failure.phase}`;
      this.#goOnAfter(new RunError(`"${step.description}" failed ${when}. ${failure.message}`));
    } else await context.background.settle();
    return rows;
  }

  #goOnAfter(error: unknown): void {
    if (!(error instanceof RunError) || !this.context.settings.keepGoing) throw error;
    this.failures.push(error.message);
    this.context.status.emit({ type: 'warning', message: error.message });
  }

  #figuresOf(result: TestResult): Figures {
    if (result.status !== 'complete') return {};
    const figures = {
      ...testFigures(result),
      ...enduranceFigures(result, this.context.device.identity).figures,
    };
    return { ...figures, ...courseFigures(result, figures) };
  }
}

async function idle(seconds: number, { clock, status, background, signal }: RunContext): Promise<void> {
  const end = clock.seconds() + seconds;
  for (let left = seconds; left > 1e-6; left = end - clock.seconds()) {
    status.show('idle', { fraction: 1 - left / seconds });
    background.tick();
    await clock.sleep(Math.min(1, left), signal);
  }
}
