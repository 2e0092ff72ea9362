import { planRun } from '../../api/planning.js';
import { sumOf } from '../../model/sum.js';
import { findRecipe, shippedRecipeNames } from '../../recipe/find.js';
import { importRecipe } from '../../recipe/typescript/import-recipe.js';
import { toSettings } from '../../runner/options.js';
import { type Plan, planRecipe } from '../../runner/plan/plan.js';

export interface RecipeSummary {
  name: string;
  question: string;
  purpose: string;
  tests: number;
  /** Without filling and preconditioning, which depend on the drive. */
  seconds: number;
}

/** A recipe's length is not written down anywhere: it is planned on a simulated drive, so it cannot go stale. */
async function planOn(recipe: string, targetType: 'ssd' | 'hdd'): Promise<Plan> {
  const settings = toSettings({
    recipe,
    targetType,
    target: 'sim:capacity=3840G,op=0.15,streams=64,read=6GB/s,write=3GB/s,iops=900000,latency=80us',
    precondition: false,
    initialize: false,
  });
  const { signal } = new AbortController();
  const { recipe: loaded, equipment } = await planRun(settings, signal);
  // Some recipes are shorter on the simulator.
  return planRecipe({ ...loaded, target: { ...loaded.target, kind: 'disk' } }, equipment, signal);
}

export async function listRecipes(): Promise<RecipeSummary[]> {
  const summaries: RecipeSummary[] = [];
  for (const name of shippedRecipeNames()) {
    const { question = '', purpose = '' } = await importRecipe(findRecipe(name, '.'), {
      warn: () => undefined,
      usesFile: () => undefined,
    });
    // Some recipes have steps only for hard disks.
    const onSsd = await planOn(name, 'ssd');
    const { steps } = onSsd.steps.length > 0 ? onSsd : await planOn(name, 'hdd');
    summaries.push({
      name,
      question,
      purpose,
      tests: sumOf(steps, ({ tests }) => tests),
      seconds: sumOf(steps, (step) => step.seconds - step.fillSeconds - step.turnoverSeconds),
    });
  }
  return summaries;
}
