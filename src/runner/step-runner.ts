import { enduranceFigures } from '../analysis/endurance.js';
import type { Figures } from '../model/columns.js';
import { withoutUndefined } from '../model/defined.js';
import { IoFault, RunError } from '../model/errors.js';
import { testFigures } from '../model/figures.js';
import type { TestResult } from '../model/results.js';
import { deriveSeed } from '../model/seed.js';
import { formatSeconds } from '../model/units.js';
import { testLabel } from '../store/file-names.js';
import type { RunWriter } from '../store/run-writer.js';
import type { CheckedStep, CheckedTest, MeasuredStep } from './check-step.js';
import { runExec } from './commands.js';
import { OwedPreparation } from './owed-preparation.js';
import { placeholderFigures } from './placeholder.js';
import { stepSelection, stepTitle } from './plan.js';
import type { RunContext } from './run-context.js';
import { type PreparationStep, runPreparation } from './run-preparation.js';
import { runReplay } from './run-replay.js';
import { runRounds } from './run-rounds.js';
import { runTest } from './run-test.js';
import { completeResult, emptyResult, failureOf, type Outcome } from './test-result.js';

/** The run pass: runs each step, or answers it from the results that are already stored. */
export class StepRunner {
  readonly failures: string[] = [];
  readonly #owed: OwedPreparation;
  /** What preparation steps did since the last test, for the next one's results. */
  #carried: Partial<Outcome> = {};

  constructor(
    private readonly context: RunContext,
    private readonly writer: RunWriter,
  ) {
    this.#owed = new OwedPreparation(context);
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

    const stored = tests.map((test) => this.writer.finishedTest(test));
    const done = tests.length > 0 ? stored.every(Boolean) : this.writer.isFinished(nextOrdinal);
    if (done || selection === 'before') {
      this.#owed.passOver(step);
      return stored.map((result) => (result ? this.#figuresOf(result) : {}));
    }

    status.beginStep(number, stepTitle(step));
    const context = { ...this.context, seed: deriveSeed(this.context.seed, number) };
    background.start();
    if ('tests' in step) return this.#measure(step, stored, context);
    if (step.kind === 'idle') await idle(step.seconds, context);
    else if (step.kind === 'exec')
      await runExec(step, label, context).catch((error: unknown) => this.#goOnAfter(error));
    else if (step.kind !== 'background' && step.kind !== 'stopBackground') {
      await this.#prepare([...this.#owed.settle(step, context.state), step], context);
    }
    return [];
  }

  async #prepare(steps: readonly PreparationStep[], context: RunContext): Promise<void> {
    for (const [index, step] of steps.entries()) {
      const facts = await runPreparation(step, {
        ...context,
        seed: deriveSeed(context.seed, 'preparation', index),
      });
      this.#carried = { ...(facts.purge ? {} : this.#carried), ...withoutUndefined(facts) };
    }
  }

  async #outcomes(step: MeasuredStep, context: RunContext): Promise<Map<CheckedTest, Outcome>> {
    if (step.tests.every(({ skipped }) => skipped)) return new Map();
    await this.#prepare(this.#owed.settle(step, context.state), context);
    const outcomes =
      step.kind === 'rounds'
        ? await runRounds(step, context)
        : new Map([
            [step.tests[0], await (step.kind === 'test' ? runTest(step, context) : runReplay(step, context))],
          ]);
    const { purge, fillPasses, warnings = [] } = this.#carried;
    for (const outcome of outcomes.values()) {
      if (outcome.purge) continue;
      Object.assign(outcome, { purge, fillPasses: outcome.fillPasses || fillPasses || 0 });
      outcome.warnings = [...warnings, ...outcome.warnings];
    }
    this.#carried = {};
    return outcomes;
  }

  async #measure(
    step: MeasuredStep,
    stored: (TestResult | undefined)[],
    context: RunContext,
  ): Promise<Figures[]> {
    const { clock, status, signal } = context;
    const [startedAt, startedSeconds] = [new Date().toISOString(), clock.seconds()];
    let outcomes = new Map<CheckedTest, Outcome>();
    let failure: TestResult['failure'];
    try {
      outcomes = await this.#outcomes(step, context);
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof IoFault)) throw error;
      failure = failureOf(error, status.phase, clock.seconds() - startedSeconds);
    }

    const plannedSeconds = step.kind === 'test' ? step.runSeconds : undefined;
    const rows: Figures[] = [];
    for (const [index, test] of step.tests.entries()) {
      const outcome = outcomes.get(test);
      const fresh = (): TestResult => {
        if (outcome) return { ...completeResult(test, outcome, context), startedAt };
        if (test.skipped) return emptyResult(test, 'skipped', plannedSeconds);
        return { ...emptyResult(test, 'failed', plannedSeconds), startedAt, failure };
      };
      const result = stored[index] ?? fresh();
      if (!stored[index]) await this.writer.writeTest(result);
      rows.push(this.#figuresOf(result));
      status.emit({
        type: 'test',
        description: test.description,
        status: result.status,
        figures: rows.at(-1)!,
      });
    }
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
    return { ...testFigures(result), ...enduranceFigures(result, this.context.device.identity).figures };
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
