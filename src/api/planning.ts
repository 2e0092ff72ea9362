import { randomInt } from 'node:crypto';
import { resolve } from 'node:path';
import { InputError } from '../model/errors.js';
import type { DeviceIdentity } from '../model/results.js';
import { describeWarning, type Warning } from '../model/warnings.js';
import { findRecipe } from '../recipe/find.js';
import { loadRecipe } from '../recipe/load.js';
import { readLimitsFile } from '../report/limits-file.js';
import type { Bench } from '../runner/bench.js';
import type { RunSettings } from '../runner/options.js';
import { shortcuts } from '../runner/overrides.js';
import { type LoadedRecipe, type Plan, planRecipe } from '../runner/plan.js';
import { targetFacts } from '../runner/target-facts.js';
import { openBench } from './bench.js';
import { checkPlaces, newRunDirectory } from './results-place.js';

export interface Planned {
  bench: Bench;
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
  seed: number;
}

async function healthWarning({ device, settings }: Bench): Promise<Warning | undefined> {
  const health = settings.collectHealth
    ? await device.readHealth()
    : { unavailable: '--no-collect-health was given' };
  return 'unavailable' in health
    ? { kind: 'collector-missing', detail: `no write amplification, as ${health.unavailable}` }
    : undefined;
}

/** Everything that can be checked without touching the target. */
export async function planRun(
  settings: RunSettings,
  signal: AbortSignal,
  earlier?: EarlierRun,
): Promise<Planned> {
  const recipePath = earlier?.recipePath ?? findRecipe(settings.recipe, process.cwd());
  const program = loadRecipe(recipePath);
  const seed = earlier?.seed ?? settings.seed ?? randomInt(2 ** 32);
  const opened = await openBench({
    settings,
    seed,
    earlier: earlier?.device,
    directoryFor: (identity) => earlier?.directory ?? newRunDirectory(settings, identity),
  });
  const { bench, directory } = opened;
  const { identity } = bench.device;
  if (settings.expectId !== undefined && settings.expectId !== identity.uniqueId) {
    throw new InputError(
      `${settings.target} is "${identity.uniqueId}", not the expected "${settings.expectId}". Check which drive has that name now.`,
    );
  }

  const noHealth = await healthWarning(bench);
  const recipe = { program, target: targetFacts(bench, !noHealth), outputDirectory: directory };
  const plan = await planRecipe(recipe, bench, signal);
  checkPlaces(bench.device, [directory, ...(settings.copyTo ? [resolve(settings.copyTo)] : [])], plan.files);
  if (settings.limits !== undefined) readLimitsFile(settings.limits);

  const cut = shortcuts(settings);
  const warnings: Warning[] = [
    ...bench.device.warnings,
    ...(cut.length > 0 ? [{ kind: 'shortened', detail: cut.join(', ') } as const] : []),
    ...(noHealth ? [noHealth] : []),
    ...opened.warnings,
  ];
  const weaker = bench.device.purgePlan?.weakerBecause;
  const announced =
    weaker && !warnings.some(({ kind }) => kind === 'weaker-purge')
      ? [{ kind: 'weaker-purge', detail: weaker } as const]
      : [];
  plan.warnings.unshift(...[...announced, ...warnings].map(describeWarning));
  return { bench, recipe, recipePath, plan, seed, warnings };
}
