import { basename, resolve } from 'node:path';
import { planRun } from '../api/planning.js';
import { newRunDirectory } from '../api/results-place.js';
import type { Device } from '../device/device.js';
import { DrivescoreError, InputError } from '../model/errors.js';
import type { DeviceIdentity } from '../model/results/results.js';
import { withoutUndefined } from '../model/without-undefined.js';
import { type RunOptions, toSettings } from '../runner/options.js';
import type { Plan } from '../runner/plan/plan.js';
import { fileNamePart } from '../store/file-names.js';
import { dealCores } from './cores.js';
import type { Rack } from './rack.js';
import { type Footprint, refuseSharedDevices } from './shared-devices.js';

interface Surveyed extends Footprint, Pick<Device, 'preferredCpus'> {
  options: RunOptions;
  plan: Plan;
}

/** Keeps nothing of the device itself: a simulated one holds its whole map in memory. */
async function survey(
  options: RunOptions,

  signal: AbortSignal,
): Promise<Surveyed> {
  try {
    const { equipment, plan } = await planRun(toSettings(options), signal);
    const { identity, backingDisks, preferredCpus } = equipment.device;
    return { options, plan, identity, backingDisks, preferredCpus };
  } catch (error) {
    if (error instanceof DrivescoreError && !signal.aborted && !error.message.includes(options.target))
      error.message = `${options.target}: ${error.message}`;
    throw error;
  }
}

function memberNames(identities: readonly DeviceIdentity[]): string[] {
  const stems = identities.map(({ kind, path = '', serial }) =>
    kind === 'simulated' ? 'sim' : [basename(path), ...(serial ? [serial] : [])].map(fileNamePart).join('_'),
  );
  const distinct = new Set(stems.map((stem) => stem.toLowerCase())).size === stems.length;
  return distinct ? stems : stems.map((stem, index) => `${stem}-${index + 1}`);
}

/** Simulated drives keep their own time, so they need no cores of their own. */
function shareCores(
  targets: readonly Surveyed[],
  allowed: number[] | undefined,
): { cpus: Map<Surveyed, number[] | undefined>; warnings: string[] } {
  const real = targets.filter(({ plan }) => !plan.simulated);
  if (real.length < 2) return { cpus: new Map(), warnings: [] };
  const pools = real.map(({ preferredCpus = [] }) => allowed ?? preferredCpus);
  const hands = dealCores(pools);
  const inTurn = (index: number): number[] | undefined => allowed && [allowed[index % allowed.length]!];
  const count = new Set(pools.flat()).size;
  const shortage =
    count === 0
      ? 'the cores near the drives are not known on this system'
      : `too few cores: ${real.length} drives have ${count} ${allowed ? 'in --cpus' : 'near them'}`;
  return {
    cpus: new Map(real.map((target, index) => [target, hands?.[index] ?? inTurn(index)])),
    warnings: hands
      ? []
      : [
          `${shortage}, so the runs compete for cores and may show less than the drives can do. Test fewer at once, or name more cores with --cpus.`,
        ],
  };
}

/** Plans runs that differ only in their target, and checks that they can go side by side. It touches nothing. */
export async function planRack(given: readonly RunOptions[], signal: AbortSignal): Promise<Rack> {
  const settings = toSettings(given[0]);
  if (settings.expectId !== undefined && given.length > 1)
    throw new InputError('--expect-id names one drive. Give one target, or leave it out.');
  const directory = newRunDirectory(settings, { kind: 'unknown', model: 'rack' });
  const targets: Surveyed[] = [];
  for (const options of given) targets.push(await survey(options, signal));
  refuseSharedDevices(targets);

  const names = memberNames(targets.map(({ identity }) => identity));
  const { cpus, warnings } = shareCores(targets, settings.cpus);
  const runs = targets.map((target, index) => ({
    name: names[index]!,
    options: withoutUndefined({
      ...target.options,
      testIdPrefix: undefined,
      yes: undefined,
      results: directory,
      testId: names[index],
      copyTo: settings.copyTo && resolve(settings.copyTo, basename(directory)),
      expectId: target.identity.uniqueId,
      cpus: cpus.get(target) ?? settings.cpus,
    }) as RunOptions,
  }));
  const members = runs.map(({ name, options }, index) => ({
    name,
    plan: targets[index]!.plan,
    job: { run: options },
  }));
  return { directory, workingDirectory: process.cwd(), isNew: true, runs, members, settled: [], warnings };
}
