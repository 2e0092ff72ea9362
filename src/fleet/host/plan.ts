import { mkdirSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { isSimulator } from '../../api/open-equipment.js';
import { selectDisks } from '../../device/select-disks.js';
import { InputError } from '../../model/errors.js';
import { planRack } from '../../rack/plan-rack.js';
import { planRackResume } from '../../rack/plan-resume.js';
import type { Rack } from '../../rack/rack.js';
import { isRackDirectory } from '../../rack/record.js';
import type { Answers, Job, Place } from '../questions.js';
import { isLive } from './status.js';

/** For a new run, this moves the process into the recipe's copy of the controller's working directory. */
export async function planJob({ order, resumes }: Job, place: Place, signal: AbortSignal): Promise<Rack> {
  const { home, directory } = place;
  if (resumes && isRackDirectory(directory)) return planRackResume({ directory }, signal);
  if (!order) {
    throw new InputError(
      `${directory} is gone, though results were collected from it. Restore it, or test this host in a new run.`,
    );
  }
  const { options, recipeBundle, workingDirectory, targets = [], disks } = order;
  if (targets.length === 0 && disks === undefined)
    throw new InputError(
      'Nothing says what to test. Set drivescore_target or drivescore_disks in the inventory.',
    );
  const shipped = (path?: string): string | undefined =>
    path && isAbsolute(path) ? join(home, recipeBundle, path) : path;
  const runs = (disks === undefined ? targets : await selectDisks(disks)).map((target) => ({
    ...options,
    target: isSimulator(target) ? target : resolve(target),
    recipe: shipped(options.recipe),
    limits: shipped(options.limits),
    dataSheet: shipped(options.dataSheet),
    deviceTable: shipped(options.deviceTable),
    copyTo: options.copyTo && resolve(options.copyTo, basename(dirname(directory))),
    results: dirname(directory),
    testId: basename(directory),
  }));
  mkdirSync(shipped(workingDirectory)!, { recursive: true });
  process.chdir(shipped(workingDirectory)!);
  return planRack(runs, signal);
}

function machineId(): string {
  try {
    return `${hostname()} ${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()}`;
  } catch {
    return hostname();
  }
}

export async function describeJob(job: Job, place: Place): Promise<Answers['plan']> {
  if (job.resumes && (await isLive(place.directory))) return 'running';
  const { members, runs, settled, warnings } = await planJob(job, place, new AbortController().signal);
  // The controller holds every host's plans at once, and shows only their totals and warnings.
  for (const { plan } of members)
    plan.steps = plan.steps.map((step) => ({ ...step, description: '', at: '', actions: [] }));
  return { members, runs, settled, warnings, machine: machineId() };
}
