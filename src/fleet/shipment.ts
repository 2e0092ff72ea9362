import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../model/errors.js';
import { formatBytes } from '../model/units.js';
import { findRecipe, shippedRecipeNames } from '../recipe/find.js';
import { readCriteria } from '../report/settings/criteria.js';
import { toSettings } from '../runner/options.js';
import { packagePath } from '../system/package.js';
import { type Bundle, filesAt, MAX_SHIPPED_FILE_BYTES, packBundle } from './bundle.js';
import { packageFiles } from './package-files.js';
import type { Order } from './questions.js';
import { recipeFiles } from './recipe-files.js';

export interface Shipment {
  /** The package, then the recipe. */
  bundles: Bundle[];
  order: Order;
  warnings: string[];
}

/** All that a host needs for a run. `extras` are files and directories that the recipe uses without naming them. */
export async function prepareShipment(
  options: Order['options'],
  extras: readonly string[],
  signal: AbortSignal,
): Promise<Shipment> {
  const settings = toSettings({ ...options, target: 'sim:' });
  const missing = [...extras, settings.deviceTable].find((path) => path !== undefined && !existsSync(path));
  if (missing !== undefined)
    throw new InputError(`Cannot ship ${missing}: it does not exist. Check the path.`);
  readCriteria({ limitsFile: settings.limits, dataSheetFile: settings.dataSheet });

  const isShipped = shippedRecipeNames().includes(settings.recipe.toLowerCase());
  const recipe = isShipped ? settings.recipe : findRecipe(settings.recipe, process.cwd());
  const [limits, dataSheet, deviceTable] = [settings.limits, settings.dataSheet, settings.deviceTable].map(
    (path) => path && resolve(path),
  );
  const wanted = [
    ...(isShipped ? [] : await recipeFiles(recipe, settings, signal)),
    ...extras,
    limits,
    dataSheet,
    deviceTable,
  ];
  const files = [...new Set(wanted.flatMap((path) => (path === undefined ? [] : filesAt(resolve(path)))))];
  const large = files.filter((path) => statSync(path).size > MAX_SHIPPED_FILE_BYTES);
  const small = files.filter((path) => !large.includes(path));

  const recipeBundle = packBundle('recipe', new Map(small.map((path) => [path.slice(1), path])));
  return {
    bundles: [packBundle('package', packageFiles(packagePath())), recipeBundle],
    order: {
      options: { ...options, recipe, limits, dataSheet, deviceTable },
      recipeBundle: recipeBundle.name,
      workingDirectory: process.cwd(),
    },
    warnings: large.map(
      (path) =>
        `${path} is over ${formatBytes(MAX_SHIPPED_FILE_BYTES)} and is not shipped. Put it on every host, and have the recipe name it by its absolute path.`,
    ),
  };
}
