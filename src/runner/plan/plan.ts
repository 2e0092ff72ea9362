import { InputError } from '../../model/errors.js';
import type { DeviceIdentity, Generator, PlannedTest } from '../../model/results/results.js';
import { describeWarning, type Warning } from '../../model/results/warnings.js';
import { sumOf } from '../../model/sum.js';
import type { Step } from '../../model/workload/steps.js';
import { evaluateRecipe, locate } from '../../recipe/evaluate.js';
import { formatLocation, type RecipeProgram, type TargetFacts } from '../../recipe/program.js';
import type { Equipment } from '../equipment.js';
import type { RunSettings } from '../options.js';
import { placeholderFigures } from '../placeholder-figures.js';
import { type CheckedStep, replayNotes, StepChecker } from './check-step.js';
import { StepEstimator } from './estimate-step.js';
import { statedFlashBytes } from './flash-size.js';

export interface PlannedStep {
  /** From 1, as `--start-on-step` counts. */
  number: number;
  kind: Step['kind'];
  description: string;
  /** The recipe's file and line. */
  at: string;
  /** What it does, in plain words. */
  actions: string[];
  /** An estimate. */
  bytesWritten: number;
  /** An estimate. */
  seconds: number;
  /** The parts of `seconds` that depend on how fast the drive is filled, and turned over. */
  fillSeconds: number;
  turnoverSeconds: number;
  /** How many results it gives. */
  tests: number;
  /** Why it will not run. */
  skipped?: string;
  warnings: string[];
}

export interface Plan {
  target: DeviceIdentity;
  simulated: boolean;
  /** Absent when the run destroys nothing of the user's. */
  destroys?: { name: string; lines: string[] };
  purgeMethod?: string;
  generator: Generator;
  /** The files that the recipe is made of, its own first. */
  files: string[];
  steps: PlannedStep[];
  /** Every test of the recipe, whichever steps were chosen. */
  tests: PlannedTest[];
  bytesWritten: number;
  seconds: number;
  /** The share of the drive's rated erase cycles that the run uses up, where those and its flash are known. */
  ratedLifeShare?: number;
  /** For a simulated SSD, whose `seconds` are virtual: roughly how long the simulation takes. */
  realSeconds?: number;
  warnings: string[];
}

/** A recipe, ready for either pass. */
export interface LoadedRecipe {
  program: RecipeProgram;
  target: TargetFacts;
  outputDirectory: string;
}

export function stepTitle(step: CheckedStep): string {
  return 'description' in step ? step.description : step.kind;
}

export function stepSelection(
  number: number,
  { startOnStep = 1, stopOnStep = Infinity }: RunSettings,
): 'before' | 'in' | 'after' {
  if (number < startOnStep) return 'before';
  return number > stopOnStep ? 'after' : 'in';
}

function doubtsOf(step: CheckedStep): { skipped?: string; warnings: Warning[] } {
  if ('check' in step) return step.check;
  if (!('tests' in step)) return { warnings: [] };
  const skipped = step.tests.every((test) => test.skipped) ? step.tests[0]!.skipped : undefined;
  const warnings = step.tests.flatMap((test) => test.warnings);
  if (step.kind !== 'replay' || skipped) return { skipped, warnings };
  step.replay.feeds(step.tests[0].rangeBytes);
  return { warnings: [...warnings, ...replayNotes(step.replay)] };
}

function checkSelection(
  steps: readonly PlannedStep[],
  { startOnStep = 1, stopOnStep = Infinity }: RunSettings,
): void {
  if (steps.length > 0 && startOnStep > Math.min(steps.length, stopOnStep)) {
    throw new InputError(
      `--start-on-step ${startOnStep} leaves nothing to run: the last step is ${Math.min(steps.length, stopOnStep)}. "drivescore plan" lists the steps.`,
    );
  }
}

/** The plan pass: finds every mistake before a byte is written. */
export async function planRecipe(
  recipe: LoadedRecipe,
  equipment: Equipment,
  signal: AbortSignal,
): Promise<Plan> {
  const { device, settings } = equipment;
  const [checker, estimator] = [new StepChecker(equipment), new StepEstimator(equipment)];
  const steps: PlannedStep[] = [];
  const planned: PlannedTest[] = [];
  let [realSeconds, flashBytes] = [0, 0];
  const [files, warnings] = [new Set<string>(), new Set<string>()];

  await evaluateRecipe(recipe.program, {
    ...recipe,
    pass: 'plan',
    placeholder: placeholderFigures,
    options: settings,
    signal,
    warn: (message, at) => void warnings.add(`${formatLocation(at)}: ${message}`),
    usesFile: (path) => void files.add(path),
    async perform(original, number, at) {
      const step = await checker
        .check(original)
        .catch((error: unknown) => Promise.reject(locate(error, at) as Error));
      if (step.kind === 'replay') for (const path of step.replay.files) files.add(path);
      const selection = stepSelection(number, settings);
      const doubts = doubtsOf(step);
      if (selection === 'before') estimator.passOver(step);
      const actions = selection === 'in' ? estimator.estimatesOf(step) : [];
      realSeconds += sumOf(actions, (action) => action.realSeconds ?? 0);
      flashBytes += sumOf(actions, (action) => action.flashBytes ?? action.bytesWritten);
      const tests = 'tests' in step ? step.tests : [];
      for (const { ordinal, description, limits, discardResults } of tests)
        planned.push({ ordinal, step: number, description, limits, discarded: discardResults || undefined });
      steps.push({
        number,
        kind: step.kind,
        description: stepTitle(step),
        at: formatLocation(at),
        actions: actions.map(({ words }) => words),
        bytesWritten: sumOf(actions, ({ bytesWritten }) => bytesWritten),
        seconds: sumOf(actions, ({ seconds }) => seconds),
        fillSeconds: sumOf(actions, ({ fillSeconds = 0 }) => fillSeconds),
        turnoverSeconds: sumOf(actions, ({ turnoverSeconds = 0 }) => turnoverSeconds),
        tests: tests.filter(({ discardResults }) => !discardResults).length,
        skipped: { before: 'before --start-on-step', after: 'after --stop-on-step', in: doubts.skipped }[
          selection
        ],
        warnings: [...new Set(doubts.warnings.map(describeWarning))],
      });
      // A test that will not run gives nothing in the run pass, so a step that depends on it must fail here.
      return tests.map(({ skipped }) => (skipped || selection === 'before' ? {} : placeholderFigures()));
    },
  });
  checkSelection(steps, settings);
  if (steps.length === 0) warnings.add('The recipe has no steps for this target.');

  const ratedFlashBytes =
    (equipment.health?.ratedCycles ?? 0) * (statedFlashBytes(equipment) ?? 0) || undefined;
  return {
    target: device.identity,
    simulated: device.identity.kind === 'simulated',
    destroys: device.destroys,
    purgeMethod: device.purgePlan?.method,
    generator: equipment.engine.generator,
    files: [...files],
    steps,
    tests: planned,
    bytesWritten: sumOf(steps, ({ bytesWritten }) => bytesWritten),
    seconds: sumOf(steps, ({ seconds }) => seconds),
    ratedLifeShare: ratedFlashBytes && flashBytes / ratedFlashBytes,
    realSeconds: equipment.engine.forecast && realSeconds,
    warnings: [...warnings],
  };
}
