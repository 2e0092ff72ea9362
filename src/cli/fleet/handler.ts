import { askAll } from '../../fleet/ansible.js';
import { findFleet, type Fleet, type FleetRequest, newFleet } from '../../fleet/fleet.js';
import { type Launch, requireTargets } from '../../fleet/launch.js';
import type { Order } from '../../fleet/questions.js';
import { createFleetDirectory, readBundles } from '../../fleet/record.js';
import { prepareShipment } from '../../fleet/shipment.js';
import { InputError } from '../../model/errors.js';
import { printable } from '../../model/text/printable.js';
import { givenFlags } from '../run/flags.js';
import { targetChoice } from '../run/targets.js';
import { say, warn } from '../terminal/messages.js';
import { watchSignals } from '../terminal/signals.js';
import { attendCollect, isTroubled } from './attend-collect.js';
import { confirmAndStart, gatherPlans, lossesOf } from './attend-launch.js';
import { fleetCommand, type HostStatus, hostStatuses, statusTable } from './host-text.js';

type Arguments = Record<string, unknown>;

const all = (flag: unknown): string[] => [flag ?? []].flat().map(String);
const print = (line: string): void => void process.stdout.write(`${printable(line)}\n`);

function requestOf(argv: Arguments): FleetRequest {
  const { results, testId, testIdPrefix } = givenFlags(argv);
  const forks = all(argv.forks).at(-1);
  if (forks !== undefined && !/^[1-9]\d*$/.test(forks))
    throw new InputError(`--forks must be a whole number from 1, not "${forks}".`);
  return {
    inventories: all(argv.inventory),
    limit: argv.limit === undefined ? undefined : all(argv.limit).join(','),
    become: argv.become === true,
    forks: forks === undefined ? undefined : Number(forks),
    naming: { results, testId, testIdPrefix },
    signal: watchSignals(),
  };
}

async function newLaunch(argv: Arguments): Promise<Launch & { order: Order }> {
  const { target, disks, results, testId, testIdPrefix, yes, ...options } = givenFlags(argv);
  const choice = targetChoice(target, disks);
  const fleet = await newFleet(requestOf(argv));
  requireTargets(choice, fleet.hosts);
  const recipe = argv.recipe as string | undefined;
  const { bundles, order, warnings } = await prepareShipment(
    { ...options, recipe },
    all(argv.ship),
    fleet.signal,
  );
  warnings.forEach(warn);
  return { fleet, bundles, order: { ...order, ...choice }, resumes: false };
}

export async function fleetPlan(argv: Arguments): Promise<void> {
  const losses = lossesOf(await gatherPlans(await newLaunch(argv), print)).flatMap(({ lines }) => lines);
  if (losses.length > 0) ['', 'A run destroys:', ...losses.map((line) => `  ${line}`)].forEach(print);
}

export async function fleetRun(argv: Arguments): Promise<void> {
  const launch = await newLaunch(argv);
  const { fleet, order, bundles } = launch;
  const plans = await gatherPlans(launch, say);
  if (plans.size === 0) return say('No host can start, so nothing was changed.');
  const record = {
    startedAt: new Date().toISOString(),
    hosts: fleet.hosts.map(({ name }) => name),
    become: fleet.become,
    order,
  };
  await confirmAndStart(launch, plans, argv.yes === true, async () => {
    fleet.record = await createFleetDirectory(fleet.directory, record, bundles);
  });
  if (argv.wait === true) await attendCollect(fleet, true);
}

export async function fleetResume(argv: Arguments): Promise<void> {
  const fleet = await findFleet(requestOf(argv));
  const { directory, record } = fleet;
  const bundles = record ? readBundles(directory, record) : [];
  const launch = { fleet, order: record?.order, bundles, resumes: true };
  const plans = await gatherPlans(launch, say);
  if (plans.size === 0) say('There is nothing to start.');
  else await confirmAndStart(launch, plans, argv.yes === true);
  if (argv.wait === true) await attendCollect(fleet, true);
}

async function statusesAfter(kind: 'status' | 'stop', fleet: Fleet): Promise<HostStatus[]> {
  return hostStatuses(fleet, await askAll(fleet, { hosts: fleet.hosts, question: () => ({ kind }) }));
}

export async function fleetStatus(argv: Arguments): Promise<void> {
  const fleet = await findFleet(requestOf(argv));
  const hosts = await statusesAfter('status', fleet);
  const json = `${JSON.stringify({ testId: fleet.id, hosts }, undefined, 2)}\n`;
  process.stdout.write(argv.json === true ? json : statusTable(fleet, hosts));
  if (hosts.some(isTroubled)) process.exitCode = 1;
}

export async function fleetStop(argv: Arguments): Promise<void> {
  const fleet = await findFleet(requestOf(argv));
  const hosts = await statusesAfter('stop', fleet);
  process.stdout.write(statusTable(fleet, hosts));
  const mayRun = ({ problem, drives }: HostStatus): boolean =>
    problem ? problem.kind !== 'not started' : drives.some(({ state }) => state === 'running');
  if (hosts.some(mayRun)) {
    say('Not every host is known to have stopped. Repeat this command to check.');
    process.exitCode = 1;
  }
  say(`Finished tests are kept. To continue: ${fleetCommand('resume', fleet)}`);
}

export async function fleetCollect(argv: Arguments): Promise<void> {
  await attendCollect(await findFleet(requestOf(argv)), argv.wait === true);
}
