import { availableParallelism, cpus, hostname, release, type } from 'node:os';
import { basename, resolve } from 'node:path';
import { FORMAT_VERSION, type RunRecord } from '../model/results/results.js';
import type { Warning } from '../model/results/warnings.js';
import { withoutUndefined } from '../model/without-undefined.js';
import { type RunOptions, toSettings } from '../runner/options.js';
import type { Plan } from '../runner/plan/plan.js';
import { RunWriter } from '../store/run-writer.js';
import { packageVersion } from '../system/package.js';
import { execute, type RunHooks, type RunOutcome } from './execute.js';
import { type Planned, planRun } from './planning.js';
import { recordFiles } from './recipe-files.js';
import { lockRun } from './run-lock.js';

/** As `resume` needs them: it may start in another directory, and must ask for its own confirmation. */
function storedOptions(options: RunOptions): RunRecord['options'] {
  const [copyTo, deviceTable, limits, dataSheet] = [
    options.copyTo,
    options.deviceTable,
    options.limits,
    options.dataSheet,
  ].map((path) => path && resolve(path));
  return withoutUndefined({
    ...options,
    copyTo,
    deviceTable,
    limits,
    dataSheet,
    yes: undefined,
    expectId: undefined,
  });
}

async function newRecord(
  { equipment, plan, recipe, recipePath, seed, warnings }: Planned,
  options: RunOptions,
): Promise<RunRecord> {
  const { startOnStep = 1 } = equipment.settings;
  return {
    formatVersion: FORMAT_VERSION,
    testId: basename(recipe.outputDirectory),
    status: 'running',
    drivescoreVersion: packageVersion(),
    startedAt: new Date().toISOString(),
    host: {
      name: hostname(),
      system: `${type()} ${release()} ${process.arch}`,
      cpu: cpus()[0]?.model,
      cores: availableParallelism(),
      node: process.version,
    },
    device: equipment.device.identity,
    health: equipment.health,
    recipe: {
      name: basename(recipePath).replace(/\.\w+$/, ''),
      path: recipePath,
      files: await recordFiles(plan.files),
    },
    options: storedOptions(options),
    seed,
    plannedTests: plan.steps.slice(startOnStep - 1).reduce((sum, { tests }) => sum + tests, 0),
    warnings,
  };
}

/** What `run` would do with these options. It touches nothing. */
export async function plan(
  options: RunOptions,
  { signal = new AbortController().signal }: Pick<RunHooks, 'signal'> = {},
): Promise<Plan> {
  return (await planRun(toSettings(options), signal)).plan;
}

/** Runs a recipe on one target, into a new results directory. */
export function run(options: RunOptions, hooks: RunHooks = {}): Promise<RunOutcome> {
  return runWithWarnings(options, hooks, []);
}

/** For a run among several, which stores what is doubtful about all of them together. */
export async function runWithWarnings(
  options: RunOptions,
  hooks: RunHooks,
  warnings: readonly Warning[],
): Promise<RunOutcome> {
  const planned = await planRun(toSettings(options), hooks.signal ?? new AbortController().signal);
  planned.warnings.push(...warnings);
  const record = await newRecord(planned, options);
  let unlock: (() => void) | undefined;
  try {
    return await execute(planned, hooks, async () => {
      const writer = await RunWriter.create(planned.recipe.outputDirectory, record);
      unlock = await lockRun(writer.directory);
      return writer;
    });
  } finally {
    unlock?.();
  }
}
