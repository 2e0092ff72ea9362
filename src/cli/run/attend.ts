import type { RunHooks, RunOutcome } from '../../api/execute.js';
import { EXIT_LIMIT_MISSED } from '../../model/errors.js';
import { describeTarget, describeTotals, planText, planWarnings } from '../plan/plan-text.js';
import { confirmByTyping } from '../terminal/confirm.js';
import { reportError } from '../terminal/errors.js';
import { say, shellWord, warn } from '../terminal/messages.js';
import { watchSignals } from '../terminal/signals.js';
import { createLiveView } from './live-view.js';

/** Some erases cannot be stopped. The user should not have to wait for one to learn how to resume. */
const SLOW_CLEANUP_MS = 4000;

/** Attends a new or resumed run at the terminal: plan, confirmation, progress, summary, exit status. */
export async function attend(
  start: (hooks: RunHooks) => Promise<RunOutcome>,
  verbose: boolean,
  pauses: boolean,
): Promise<void> {
  const signal = watchSignals();
  const view = createLiveView(verbose);
  let directory: string | undefined;
  const sayHowToResume = (): void => {
    if (directory === undefined) return;
    say(`Finished tests are kept. To continue: drivescore resume ${shellWord(directory)}`);
    directory = undefined;
  };
  signal.addEventListener('abort', () => setTimeout(sayHowToResume, SLOW_CLEANUP_MS).unref());

  try {
    const outcome = await start({
      signal,
      onPlan(plan) {
        say(verbose ? planText(plan) : `Target: ${describeTarget(plan)}\nPlan: ${describeTotals(plan)}`);
        planWarnings(plan).forEach(warn);
      },
      confirm: ({ destroys }) => confirmByTyping(destroys!.lines, destroys!.name, signal),
      onEvent(event) {
        if (event.type === 'start') directory = event.directory;
        view.show(event);
      },
    });
    view.close();
    const [workbook, page] = outcome.reports;
    process.stdout.write(
      `\n${outcome.summary.trimEnd()}\n\nOutcome:  ${outcome.outcome}\nWorkbook: ${workbook}\nPage:     ${page}\n`,
    );
    if (outcome.failures.length > 0 || pauses) sayHowToResume();
    process.exitCode = outcome.failures.length > 0 ? 1 : outcome.limitsMissed ? EXIT_LIMIT_MISSED : 0;
  } catch (error) {
    view.close();
    reportError(error);
    sayHowToResume();
  }
}
