import { printable } from '../../model/text/printable.js';
import { formatBytes, formatSeconds } from '../../model/units.js';
import { ASSUMED_WRITE_BYTES_PER_SECOND } from '../../runner/plan/assumed-forecast.js';
import type { Plan, PlannedStep } from '../../runner/plan/plan.js';

export function describeTarget({ target, generator, simulated }: Plan): string {
  const facts = [
    simulated ? 'SIMULATED' : target.kind,
    target.model,
    target.serial && `serial ${target.serial}`,
    target.capacityBytes && formatBytes(target.capacityBytes),
    target.type?.toUpperCase(),
  ];
  const engine = simulated ? '' : `; ${[generator.name, generator.backend].filter(Boolean).join(' on ')}`;
  return printable(`${target.path} (${facts.filter(Boolean).join(', ')}${engine})`);
}

const formatShare = (share: number): string =>
  share < 0.001 ? 'under 0.1%' : `${Number((100 * share).toPrecision(2))}%`;

export function describeTotals({ steps, seconds, realSeconds, bytesWritten, ratedLifeShare }: Plan): string {
  const count = steps.filter(({ skipped }) => !skipped).length;
  const real =
    realSeconds === undefined
      ? ''
      : ` of simulated time (roughly ${formatSeconds(Math.ceil(realSeconds))} to compute)`;
  const life = ratedLifeShare ? ` (${formatShare(ratedLifeShare)} of its rated life)` : '';
  const time = `about ${formatSeconds(seconds)}${real}`;
  return `${count} ${count === 1 ? 'step' : 'steps'}, ${time}, about ${formatBytes(bytesWritten)} written${life}`;
}

function stepLines(step: PlannedStep, width: number): string[] {
  const title = step.description === step.kind ? step.kind : `${step.kind}: ${step.description}`;
  const details = step.skipped
    ? [`skipped: ${step.skipped}`]
    : [...step.actions, ...step.warnings.map((words) => `! ${words}`)];
  return [
    `${String(step.number).padStart(width)}. ${title}`,
    ...details.map((words) => `${' '.repeat(width + 4)}${words}`),
  ].map(printable);
}

export function planText(plan: Plan): string {
  const width = String(plan.steps.length).length;
  return [
    `Target: ${describeTarget(plan)}`,
    ...(plan.destroys
      ? [
          `Id: ${plan.target.uniqueId}`,
          'A run destroys:',
          ...plan.destroys.lines.map((line) => `  ${line}`),
        ].map(printable)
      : []),
    '',
    ...plan.steps.flatMap((step) => stepLines(step, width)),
    '',
    `In all: ${describeTotals(plan)}.`,
    plan.simulated
      ? 'That assumes an early steady state.'
      : `That assumes writes at ${ASSUMED_WRITE_BYTES_PER_SECOND / 1e6} MB/s and an early steady state. A run corrects its time left by the speeds that it sees.`,
    '',
  ].join('\n');
}

/** What the user should know before the run starts, each thing once. */
export function planWarnings({ warnings, steps }: Plan): string[] {
  const stepsOf = new Map<string, number[]>();
  for (const step of steps) {
    for (const warning of step.warnings) stepsOf.set(warning, [...(stepsOf.get(warning) ?? []), step.number]);
  }
  const byStep = [...stepsOf].map(
    ([warning, [first, ...more]]) =>
      `step ${first}${more.length > 0 ? ` and ${more.length} more` : ''}: ${warning}`,
  );
  return [...warnings, ...byStep];
}
