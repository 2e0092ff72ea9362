import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../model/errors.js';
import { askAll, type Reply } from './ansible.js';
import type { Bundle } from './bundle.js';
import type { Fleet } from './fleet.js';
import type { Host } from './inventory.js';
import {
  type Answers,
  confirmedDrives,
  type HostPlan,
  type Job,
  type Order,
  type TargetChoice,
} from './questions.js';

export interface Launch {
  fleet: Fleet;
  /** Absent when this controller did not begin the run, and so can only continue it. */
  order?: Order;
  bundles: readonly Bundle[];
  resumes: boolean;
}

const chooses = ({ targets, disks }: TargetChoice): boolean => (targets ?? disks) !== undefined;

/** The command line outranks the inventory, so that a rehearsal with `--target sim:` never reaches a real drive. */
function jobOf({ fleet, order, resumes }: Launch, host: Host): Job {
  // A host that has lost its run must not begin again: the new results would replace those collected.
  if (!order || existsSync(join(fleet.directory, host.directoryName))) return { resumes };
  const { targets, disks } = chooses(order) ? order : host;
  return { order: { ...order, targets, disks }, resumes };
}

export function requireTargets(given: TargetChoice, hosts: readonly Host[]): void {
  const bare = chooses(given) ? undefined : hosts.find((host) => !chooses(host));
  if (!bare) return;
  throw new InputError(
    `Nothing says what to test on ${bare.name}. Give --target or --disks, or set drivescore_target or drivescore_disks in the inventory.`,
  );
}

export function planHosts(launch: Launch): Promise<Map<Host, Reply<Answers['plan']>>> {
  const { fleet, bundles } = launch;
  return askAll(fleet, {
    hosts: fleet.hosts,
    bundles,
    question: (host) => ({ kind: 'plan', job: jobOf(launch, host) }),
  });
}

/**
 * Refuses one target that is reached under two host names. Two machines that show one serial get only a warning: it may
 * be a dual-ported drive, but virtual machines are often given the same.
 */
export function checkSharedDrives(plans: ReadonlyMap<Host, HostPlan>): string[] {
  const seen = new Map<string, string>();
  const warnings: string[] = [];
  for (const [{ name }, { machine, members }] of plans) {
    for (const { target, simulated } of members.map(({ plan }) => plan)) {
      if (simulated) continue;
      const [here, anywhere] = [`${machine} ${target.uniqueId}`, `any ${target.uniqueId}`];
      if (seen.has(here)) {
        throw new InputError(
          `${seen.get(here)} and ${name} are one machine, and both would test ${target.path}. Leave one out.`,
        );
      }
      if (target.kind === 'disk' && target.serial && seen.has(anywhere)) {
        warnings.push(
          `${seen.get(anywhere)} and ${name} both show a drive with serial ${target.serial}. If it is one drive, each run will ruin the other.`,
        );
      }
      seen.set(here, name).set(anywhere, name);
    }
  }
  return warnings;
}

/** Each host plans again, and starts only if it finds the drives of `plans`, as they were. */
export function startHosts(
  launch: Launch,
  plans: ReadonlyMap<Host, HostPlan>,
): Promise<Map<Host, Reply<Answers['start']>>> {
  return askAll(launch.fleet, {
    hosts: [...plans.keys()],
    bundles: launch.bundles,
    question: (host) => ({
      kind: 'start',
      job: jobOf(launch, host),
      confirmed: confirmedDrives(plans.get(host)!),
    }),
  });
}
