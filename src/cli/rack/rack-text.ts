import { OUTCOMES } from '../../analysis/outcome/outcome.js';
import { printable } from '../../model/text/printable.js';
import type { Ending, Rack } from '../../rack/rack.js';
import type { ReportOutcome } from '../../report/create.js';
import type { RunStatus } from '../../runner/status.js';
import { describeTarget, describeTotals, planWarnings } from '../plan/plan-text.js';
import { ratesText, timeLeftText } from '../run/status-text.js';

/** The description comes last, where a narrow terminal cuts the line. */
export function briefStatus(status: RunStatus): string {
  const { step, steps, phase, fraction, description } = status;
  const percent = fraction === undefined ? '' : ` ${Math.floor(100 * fraction)}%`;
  return [`${step}/${steps} ${phase}${percent}`, ratesText(status), timeLeftText(status), description]
    .filter(Boolean)
    .join(' | ');
}

export function endingText({ state, message }: Ending): string {
  return state === 'failed' && message ? `FAILED: ${message}` : state;
}

export function memberLines({ members, runs }: Pick<Rack, 'members' | 'runs'>): string[] {
  return members.map(({ name, plan }) => {
    const cpus = plan.simulated ? undefined : runs.find((run) => run.name === name)?.options.cpus;
    return `${name}: ${describeTarget(plan)}: ${describeTotals(plan)}${cpus ? `; on CPU ${String(cpus)}` : ''}`;
  });
}

/** Each warning once, with whom it is about unless that is everyone. */
export function groupWarnings(warningsByName: readonly (readonly [string, readonly string[]])[]): string[] {
  const namesOf = new Map<string, string[]>();
  for (const [name, warnings] of warningsByName) {
    for (const warning of new Set(warnings)) namesOf.set(warning, [...(namesOf.get(warning) ?? []), name]);
  }
  return [...namesOf].map(([warning, names]) =>
    names.length === warningsByName.length ? warning : `${names.join(', ')}: ${warning}`,
  );
}

export function rackWarnings({ members, warnings }: Pick<Rack, 'members' | 'warnings'>): string[] {
  return [...warnings, ...groupWarnings(members.map(({ name, plan }) => [name, planWarnings(plan)]))];
}

export function cohortText({ summary, outcomes, files: [workbook, page] }: ReportOutcome): string {
  const tally = OUTCOMES.flatMap((wanted) => {
    const { length } = outcomes.filter(({ outcome }) => outcome === wanted);
    return length > 0 ? `${length} ${wanted}` : [];
  });
  return `\n${summary.trimEnd()}\n\nOutcomes: ${tally.join(', ')}\nWorkbook: ${printable(workbook!)}\nPage:     ${printable(page!)}\n`;
}
