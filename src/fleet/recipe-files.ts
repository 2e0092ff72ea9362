import { openEquipment } from '../api/open-equipment.js';
import { loadRecipe } from '../recipe/load.js';
import type { RecipeProgram } from '../recipe/program.js';
import { type RunSettings, toSettings } from '../runner/options.js';
import { planRecipe } from '../runner/plan/plan.js';
import { targetFacts } from '../runner/plan/target-facts.js';

/**
 * The files that a recipe is made of. The controller has none of the hosts' drives, so it plans on a simulated one, as
 * an SSD and as a hard disk. Whether the recipe is sound is for each host to say, on its real drives.
 */
export async function recipeFiles(path: string, given: RunSettings, signal: AbortSignal): Promise<string[]> {
  const files = new Set([path]);
  const loaded = loadRecipe(path);
  const program: RecipeProgram = (host) => loaded({ ...host, usesFile: (file) => void files.add(file) });
  for (const targetType of ['ssd', 'hdd']) {
    const { purge, initialize, precondition, demoMode } = given;
    const target = 'sim:streams=64';
    const settings = toSettings({ target, targetType, purge, initialize, precondition, demoMode });
    const { equipment, directory } = await openEquipment({
      settings,
      seed: 0,
      directoryFor: () => given.results,
    });
    const recipe = { program, target: targetFacts(equipment, true), outputDirectory: directory };
    const plan = await planRecipe(recipe, equipment, signal).catch(() => signal.throwIfAborted());
    for (const file of plan?.files ?? []) files.add(file);
  }
  return [...files];
}
