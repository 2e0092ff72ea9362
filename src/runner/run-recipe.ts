import { DrivescoreError, messageOf, RunError } from '../model/errors.js';
import { evaluateRecipe, locate } from '../recipe/evaluate.js';
import type { RunWriter } from '../store/run-writer.js';
import type { Equipment } from './equipment.js';
import { Background } from './measure/background.js';
import { CounterLag } from './measure/counter-lag.js';
import { settingsRecorder } from './measure/step-settings.js';
import { StepChecker } from './plan/check-step.js';
import { UNKNOWN_DRIVE } from './plan/drive-state.js';
import type { LoadedRecipe, Plan } from './plan/plan.js';
import { Wear } from './prepare/wear.js';
import { type RunEvent, StatusTracker } from './status.js';
import { StepRunner } from './step-runner.js';

export interface RunRequest {
  recipe: LoadedRecipe;
  plan: Plan;
  /** Its device is acquired. */
  equipment: Equipment;
  writer: RunWriter;
  seed: number;
  signal: AbortSignal;
  emit: (event: RunEvent) => void;
}

/** Runs a planned recipe, passing over what the writer already holds. Gives the failures that it went on after. */
export async function runRecipe({
  recipe,
  plan,
  equipment,
  writer,
  seed,
  signal,
  emit,
}: RunRequest): Promise<string[]> {
  const { directory } = writer;
  const background = new Background({ ...equipment, directory }, equipment.clock);
  const checker = new StepChecker(equipment);
  const withSettings = settingsRecorder(equipment, directory);
  const runner = new StepRunner(
    {
      ...{ ...equipment, directory, signal, seed, background },
      collectsHealth: equipment.settings.collectHealth && recipe.target.supportsSmart,
      drive: { state: UNKNOWN_DRIVE, wear: new Wear(), lag: new CounterLag() },
      status: new StatusTracker(plan.steps, equipment.clock, emit),
    },
    writer,
  );
  try {
    await evaluateRecipe(recipe.program, {
      ...recipe,
      pass: 'run',
      options: equipment.settings,
      signal,
      // The plan pass has dealt with both.
      warn: () => undefined,
      usesFile: () => undefined,
      async perform(original, number, at) {
        const { nextOrdinal } = checker;
        const step = await checker
          .check(original)
          .catch((error: unknown) => Promise.reject(locate(error, at) as Error));
        try {
          return await runner.perform(withSettings(step), number, nextOrdinal);
        } catch (error) {
          // Passing through the recipe, any other error would be blamed on the recipe's own code.
          if (error instanceof DrivescoreError) throw error;
          throw new RunError(`Step ${number} failed unexpectedly: ${messageOf(error)}`, { cause: error });
        }
      },
    });
  } finally {
    await background.stop();
  }
  return runner.failures;
}
