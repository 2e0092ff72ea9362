import type { Host } from '../../fleet/inventory.js';
import { checkSharedDrives, type Launch, planHosts, startHosts } from '../../fleet/launch.js';
import type { HostPlan, Problem } from '../../fleet/questions.js';
import { printable } from '../../model/text/printable.js';
import { fellShort } from '../../rack/rack.js';
import { endingText, groupWarnings, memberLines, rackWarnings } from '../rack/rack-text.js';
import { confirmMany } from '../terminal/confirm-many.js';
import { say, warn } from '../terminal/messages.js';
import { fleetCommand, problemText } from './host-text.js';

/** The hosts that have something to start. */
export type Plans = Map<Host, HostPlan>;

function reportProblem({ name }: Host, problem: Problem): void {
  say(printable(`${name}: ${problemText(problem)}`));
  process.exitCode = Math.max(Number(process.exitCode ?? 0), problem.kind === 'refused' ? 2 : 1);
}

/** Shows each host's plan through `print`. A host that has none is reported, and holds up no other. */
export async function gatherPlans(launch: Launch, print: (line: string) => void): Promise<Plans> {
  const { hosts, lostHosts } = launch.fleet;
  say(`Asking ${hosts.length} ${hosts.length === 1 ? 'host for its plan' : 'hosts for their plans'}.`);
  for (const name of lostHosts) warn(`${name} is in the run, but no longer in the inventory.`);
  const plans: Plans = new Map();
  for (const [host, { answer, problem }] of await planHosts(launch)) {
    if (problem) {
      reportProblem(host, problem);
      continue;
    }
    const lines =
      answer === 'running'
        ? ['running']
        : [
            ...memberLines(answer),
            ...answer.settled.map((ending) => `${ending.name}: ${endingText(ending)}`),
          ];
    for (const line of lines) print(printable(`${host.name}: ${line}`));
    if (answer === 'running') continue;
    if (answer.settled.some(fellShort)) process.exitCode ||= 1;
    if (answer.members.length > 0) plans.set(host, answer);
  }
  const byHost = groupWarnings([...plans].map(([{ name }, plan]) => [name, rackWarnings(plan)]));
  [...checkSharedDrives(plans), ...byHost].forEach(warn);
  return plans;
}

/** What each drive's run destroys, under its host's name. */
export function lossesOf(plans: Plans): { name: string; lines: string[] }[] {
  return [...plans].flatMap(([host, { members }]) =>
    members.flatMap(({ plan: { destroys } }) =>
      destroys ? [{ ...destroys, lines: destroys.lines.map((line) => `${host.name}: ${line}`) }] : [],
    ),
  );
}

/** `prepare` comes between the confirmation and the first start. */
export async function confirmAndStart(
  launch: Launch,
  plans: Plans,
  yes: boolean,
  prepare?: () => Promise<void>,
): Promise<void> {
  const { fleet } = launch;
  if (!yes) await confirmMany(lossesOf(plans), fleet.signal);
  await prepare?.();
  const replies = await startHosts(launch, plans).catch((error: unknown) => {
    say(`Some hosts may have started. To see: ${fleetCommand('status', fleet)}`);
    throw error;
  });
  for (const [host, { problem }] of replies) if (problem) reportProblem(host, problem);
  const { length: started } = [...replies.values()].filter(({ answer }) => answer);
  process.stdout.write(`${printable(fleet.id)}: started on ${started} of ${fleet.hosts.length} hosts.\n`);
  say(`To follow it: ${fleetCommand('status', fleet)}\nFor results:  ${fleetCommand('collect', fleet)}`);
  if (process.exitCode) say(`For the rest: ${fleetCommand('resume', fleet)}`);
}
