import { basename } from 'node:path';
import { EXIT_LIMIT_MISSED } from '../../model/errors.js';
import { printable } from '../../model/text/printable.js';
import { fellShort, type Rack } from '../../rack/rack.js';
import { reportRack, runRack } from '../../rack/run-rack.js';
import { planText } from '../plan/plan-text.js';
import { confirmMany } from '../terminal/confirm-many.js';
import { say, shellWord, warn } from '../terminal/messages.js';
import { watchSignals } from '../terminal/signals.js';
import { cohortText, endingText, memberLines, rackWarnings } from './rack-text.js';
import { createRackView } from './rack-view.js';

/** Attends a new or resumed rack at the terminal: plans, one confirmation, progress, the cohort's report. */
export async function attendRack(
  plan: (signal: AbortSignal) => Promise<Rack>,
  { yes, verbose }: Record<string, unknown>,
): Promise<void> {
  const signal = watchSignals();
  const rack = await plan(signal);
  const { members, directory } = rack;
  if (verbose === true) for (const member of members) say(planText(member.plan));
  for (const line of memberLines(rack)) say(line);
  for (const ending of rack.settled) say(`${ending.name}: ${endingText(ending)}`);
  rackWarnings(rack).forEach(warn);
  if (yes !== true)
    await confirmMany(
      members.map((member) => member.plan.destroys),
      signal,
    );

  const view = createRackView(
    members.map(({ name }) => name),
    verbose === true,
  );
  const endings = await runRack(rack, {
    signal,
    onStart: () => say(`Results: ${directory}`),
    onEvent: view.show,
    onEnding: view.end,
  }).finally(view.close);

  try {
    // Whoever pressed Ctrl-C is waiting, so there is no report.
    signal.throwIfAborted();
    const report = await reportRack(rack);
    report?.problems.forEach(warn);
    const lines = endings.map((ending) => {
      // A member that never began has no run to judge.
      const { outcome = 'incomplete' } =
        report?.outcomes.find(({ path }) => basename(path) === ending.name) ?? {};
      return printable(`${ending.name}: ${endingText(ending)} (outcome: ${outcome})`);
    });
    process.stdout.write(`\n${lines.join('\n')}\n${report ? cohortText(report) : ''}`);
    process.exitCode = endings.some(fellShort) ? 1 : report?.limitsMissed ? EXIT_LIMIT_MISSED : 0;
  } finally {
    if (endings.some(({ state }) => state !== 'complete'))
      say(`Finished tests are kept. To continue: drivescore resume ${shellWord(directory)}`);
  }
}
