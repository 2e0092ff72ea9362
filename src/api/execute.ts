import { join } from 'node:path';
import type { Outcome } from '../analysis/outcome/outcome.js';
import { InputError, messageOf } from '../model/errors.js';
import type { RunRecord } from '../model/results/results.js';
import { createReport } from '../report/create.js';
import type { RunSettings } from '../runner/options.js';
import type { Plan } from '../runner/plan/plan.js';
import { runRecipe } from '../runner/run-recipe.js';
import type { RunEvent } from '../runner/status.js';
import type { RunWriter } from '../store/run-writer.js';
import { copyRun } from './copy-run.js';
import type { Planned } from './planning.js';

export interface RunHooks {
  /** Aborting it stops the I/O, cleans up, and rejects with its reason. */
  signal?: AbortSignal;
  /** Sees the plan before anything is touched. */
  onPlan?: (plan: Plan) => void;
  /** Asked when the run destroys the user's data and `yes` was not given. Without it, such a run is refused. */
  confirm?: (plan: Plan) => boolean | Promise<boolean>;
  onEvent?: (event: RunEvent) => void;
}

export interface RunOutcome {
  directory: string;
  /** The steps that failed under `keepGoing`. Without it, a failure rejects. */
  failures: string[];
  outcome: Outcome;
  /** Why it is `fail` or `incomplete`, a sentence each. */
  reasons: string[];
  /** Whether it has limits, and its outcome is not `pass`. */
  limitsMissed: boolean;
  /** The table that the command line prints. */
  summary: string;
  /** The workbook and the page. */
  reports: string[];
}

async function confirm({ plan, equipment }: Planned, hooks: RunHooks): Promise<void> {
  if (!plan.destroys || equipment.settings.yes) return;
  if (!hooks.confirm) {
    throw new InputError(
      `This run destroys the data on ${equipment.device.identity.path}, and nobody confirmed it. Run it in a terminal, or add --yes.`,
    );
  }
  if ((await hooks.confirm(plan)) !== true) throw new InputError('Not confirmed. Nothing was changed.');
}

export async function reportRun(
  directory: string,
  { limits, dataSheet, copyTo }: RunSettings,
  failures: string[],
): Promise<RunOutcome> {
  const reports = ['report.xlsx', 'report.html'].map((name) => join(directory, name));
  const { limitsMissed, summary, outcomes } = await createReport({
    inputs: [directory],
    outputs: reports,
    limitsFile: limits,
    dataSheetFile: dataSheet,
  });
  if (copyTo !== undefined) await copyRun(directory, copyTo);
  const { outcome, reasons } = outcomes[0]!;
  return { directory, failures, outcome, reasons, limitsMissed, summary, reports };
}

/** Runs what was planned, from confirmation to report. The target is released however it ends. */
export async function execute(
  planned: Planned,
  hooks: RunHooks,
  openWriter: () => Promise<RunWriter>,
): Promise<RunOutcome> {
  const { equipment, plan } = planned;
  const { signal = new AbortController().signal, onEvent: emit = (): void => undefined } = hooks;
  if (plan.steps.length === 0) {
    throw new InputError(
      `The recipe "${equipment.settings.recipe}" has no steps for this target. Add a test, or use another.`,
    );
  }
  hooks.onPlan?.(plan);
  await confirm(planned, hooks);
  signal.throwIfAborted();

  let writer: RunWriter | undefined;
  let failures: string[] = [];
  const errors: unknown[] = [];
  try {
    await equipment.device.acquire();
    writer = await openWriter();
    await writer.update({ plan: plan.tests });
    emit({ type: 'start', directory: writer.directory, simulated: plan.simulated });
    failures = await runRecipe({ ...planned, writer, signal, emit });
  } catch (error) {
    errors.push(signal.aborted ? signal.reason : error);
  }
  const paused = (equipment.settings.stopOnStep ?? Infinity) < plan.steps.length;
  const ending: RunRecord['status'] =
    errors.length + failures.length > 0 ? 'failed' : paused ? 'interrupted' : 'complete';
  await equipment.device.release().catch((error: unknown) => errors.push(error));
  await writer
    ?.finish(signal.aborted && errors.length > 0 ? 'interrupted' : ending, equipment.settings.startOnStep)
    .catch((error: unknown) => errors.push(error));

  const [first, ...later] = errors;
  if (errors.length === 0) return reportRun(writer!.directory, equipment.settings, failures);
  for (const error of later) emit({ type: 'warning', message: messageOf(error) });
  // What did finish is worth a report, but whoever pressed Ctrl-C is waiting.
  if (writer && !signal.aborted)
    await reportRun(writer.directory, { ...equipment.settings, copyTo: undefined }, []).catch(
      () => undefined,
    );
  throw first;
}
