import { randomInt } from 'node:crypto';
import { resolve } from 'node:path';
import { InputError } from '../model/errors.js';
import { healthDoubts } from '../model/results/health-gate.js';
import type { DeviceIdentity } from '../model/results/results.js';
import { describeWarning, type Warning } from '../model/results/warnings.js';
import { findRecipe } from '../recipe/find.js';
import { loadRecipe } from '../recipe/load.js';
import type { Equipment } from '../runner/equipment.js';
import type { RunSettings } from '../runner/options.js';
import { shortcuts } from '../runner/plan/overrides.js';
import { type LoadedRecipe, type Plan, planRecipe } from '../runner/plan/plan.js';
import { targetFacts } from '../runner/plan/target-facts.js';
import { checkCriteria } from './check-criteria.js';
import { openEquipment } from './open-equipment.js';
import { checkPlaces, newRunDirectory } from './results-place.js';

export interface Planned {
  equipment: Equipment;
  recipe: LoadedRecipe;
  recipePath: string;
  plan: Plan;
  seed: number;
  /** About the run as a whole. */
  warnings: Warning[];
}

export interface EarlierRun {
  directory: string;
  device: DeviceIdentity;
  recipePath: string;
  standIns: ReadonlyMap<string, string>;
  seed: number;
}

/** Notes what the drive says of itself, or gives the warning that it says nothing. */
async function askHealth(equipment: Equipment): Promise<Warning | undefined> {
  const health = equipment.settings.collectHealth
    ? await equipment.device.readHealth()
    : { unavailable: '--no-collect-health was given' };
  if ('unavailable' in health)
    return { kind: 'collector-missing', detail: `no write amplification, as ${health.unavailable}` };
  equipment.health = health;
  return undefined;
}

const FRESH_NOTE =
  'this is the speed of a file on a drive that was neither purged nor brought to steady state. What the drive sustains, and its write amplification, take a whole disk';

function staysFresh({ steps, bytesWritten }: Plan, { device, settings }: Equipment): boolean {
  const settles = steps.some(({ actions }) => actions.some((words) => words.startsWith('precondition')));
  return (
    !device.wholeDrive &&
    device.identity.type === 'ssd' &&
    settings.precondition &&
    bytesWritten > 0 &&
    !settles
  );
}

/** Everything that can be checked without touching the target. */
export async function planRun(
  settings: RunSettings,
  signal: AbortSignal,
  earlier?: EarlierRun,
): Promise<Planned> {
  const recipePath = earlier?.recipePath ?? findRecipe(settings.recipe, process.cwd());
  const program = loadRecipe(recipePath, earlier?.standIns);
  const seed = earlier?.seed ?? settings.seed ?? randomInt(2 ** 32);
  const opened = await openEquipment({
    settings,
    seed,
    earlier: earlier?.device,
    directoryFor: (identity) => earlier?.directory ?? newRunDirectory(settings, identity),
  });
  const { equipment, directory } = opened;
  const { identity } = equipment.device;
  if (settings.expectId !== undefined && settings.expectId !== identity.uniqueId) {
    throw new InputError(
      `${settings.target} is "${identity.uniqueId}", not the expected "${settings.expectId}". Check which drive has that name now.`,
    );
  }

  const noHealth = await askHealth(equipment);
  const recipe = { program, target: targetFacts(equipment, !noHealth), outputDirectory: directory };
  const plan = await planRecipe(recipe, equipment, signal);
  checkPlaces(
    equipment.device,
    [directory, ...(settings.copyTo ? [resolve(settings.copyTo)] : [])],
    plan.files,
  );
  plan.warnings.push(...checkCriteria(settings, plan));

  const cut = shortcuts(settings);
  const warnings: Warning[] = [
    ...equipment.device.warnings,
    ...(cut.length > 0 ? [{ kind: 'shortened', detail: cut.join(', ') } as const] : []),
    ...(noHealth ? [noHealth] : []),
    ...healthDoubts(equipment.health ?? {}, identity.setup?.link),
    ...(staysFresh(plan, equipment) ? [{ kind: 'note', detail: FRESH_NOTE } as const] : []),
    ...opened.warnings,
  ];
  const weaker = equipment.device.purgePlan?.weakerBecause;
  const announced =
    weaker && !warnings.some(({ kind }) => kind === 'weaker-purge')
      ? [{ kind: 'weaker-purge', detail: weaker } as const]
      : [];
  plan.warnings.unshift(...[...announced, ...warnings].map(describeWarning));
  return { equipment, recipe, recipePath, plan, seed, warnings };
}
