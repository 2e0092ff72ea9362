import { z } from 'zod';
import type { PreparationMethod } from '../../model/results/steady-state.js';
import { locate } from '../evaluate.js';
import { checkOptions } from '../options/check-options.js';
import { preparationOption } from '../options/steady-options.js';
import type { RecipeHost } from '../program.js';

const PREPARED_STEPS = ['test', 'rounds', 'replay', 'precondition'];

function checked(preparation: unknown, file: string): PreparationMethod | undefined {
  try {
    return checkOptions(z.object({ preparation: preparationOption }), { preparation }).preparation;
  } catch (error) {
    throw locate(error, { file });
  }
}

/** Gives a recipe's own `preparation` to those of its steps, and of the recipes that it includes, that name none. */
export function withDefaultPreparation(host: RecipeHost, given: unknown, file: string): RecipeHost {
  const preparation = checked(given, file);
  if (preparation === undefined) return host;
  return {
    ...host,
    preparation,
    step(kind, options, ...rest) {
      if (!PREPARED_STEPS.includes(kind) || typeof options !== 'object' || !options)
        return host.step(kind, options, ...rest);
      const own = options as { preparation?: unknown };
      return host.step(kind, { ...own, preparation: own.preparation ?? preparation }, ...rest);
    },
  };
}
