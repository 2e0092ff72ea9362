import { dirname } from 'node:path';
import { InputError } from '../model/errors.js';
import { BOUNDS } from '../model/input-bounds.js';
import type { Recipe } from './dsl.js';
import { locate } from './evaluate.js';
import { findRecipe, languageOf } from './find.js';
import { formatLocation, type RecipeHost, type RecipeProgram } from './program.js';
import { withDefaultPreparation } from './steps/default-preparation.js';
import { asRecipeError, checkRecipe, importRecipe, prepareCompiler } from './typescript/import-recipe.js';
import { type Include, runSteps } from './typescript/run-steps.js';
import { withStallWatchdog } from './typescript/stall-watchdog.js';

function includeAt(depth: number, host: RecipeHost): Include {
  return async (recipe, at) => {
    const where = formatLocation(at);
    if (depth >= BOUNDS.includeDepth) {
      throw new InputError(
        `${where}: includes nest more than ${BOUNDS.includeDepth} deep. Check for a recipe that includes itself.`,
      );
    }
    if (typeof recipe !== 'string')
      return runModule(checkRecipe(recipe, `${where}: include`), at.file, host, depth + 1);
    let path;
    try {
      path = findRecipe(recipe, dirname(at.file));
    } catch (error) {
      throw locate(error, at);
    }
    return runFile(host.standIns?.get(path) ?? path, host, depth + 1);
  };
}

async function runModule(recipe: Recipe, file: string, host: RecipeHost, depth: number): Promise<void> {
  try {
    const own = withDefaultPreparation(host, recipe.preparation, file);
    await runSteps(recipe, file, own, includeAt(depth, own));
  } catch (error) {
    throw asRecipeError(error, file);
  }
}

async function runFile(path: string, host: RecipeHost, depth: number): Promise<void> {
  switch (languageOf(path)) {
    case 'perl':
      return (await import('./rcp/load.js')).loadRcp(path)(host);
    case 'fio':
      return (await import('./fio-job/load.js')).loadFioJob(path)(host);
    case 'module':
      return runModule(await importRecipe(path, host), path, host, depth);
  }
}

/** A recipe file of any language. Nothing is read or run until the program is called. */
export function loadRecipe(path: string, standIns?: RecipeHost['standIns']): RecipeProgram {
  const language = languageOf(path);
  return async (given) => {
    const host = { ...given, standIns };
    host.usesFile(path);
    if (language !== 'module' || host.pass === 'run') return runFile(path, host, 0);
    await prepareCompiler();
    return withStallWatchdog(path, host, (watched) => runFile(path, watched, 0));
  };
}
