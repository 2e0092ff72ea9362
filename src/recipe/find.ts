import { readdirSync, statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { InputError } from '../model/errors.js';
import { didYouMean } from '../model/text/suggest.js';
import { packagePath } from '../system/package.js';

const MODULE_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];

export type RecipeLanguage = 'module' | 'perl' | 'fio';

export function languageOf(path: string): RecipeLanguage {
  const extension = extname(path).toLowerCase();
  if (MODULE_EXTENSIONS.includes(extension)) return 'module';
  if (['.rcp', '.rpm'].includes(extension)) return 'perl';
  if (['.fio', '.job', '.ini'].includes(extension)) return 'fio';
  throw new InputError(
    `${path} is not a recipe. A recipe ends in .ts, .js, .rcp (StorScore) or .fio (a fio job file).`,
  );
}

export function shippedRecipeNames(): string[] {
  const files = readdirSync(packagePath('recipes')).filter((name) => name.endsWith('.ts'));
  return files.map((name) => name.slice(0, -'.ts'.length)).sort();
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The absolute path of a recipe given as a path from `directory`, or as a shipped recipe's name. */
export function findRecipe(nameOrPath: string, directory: string): string {
  const shipped = shippedRecipeNames();
  const name = nameOrPath.toLowerCase();
  // A bare name is the shipped recipe whatever lies in the directory, so that it means the same in every lab.
  if (shipped.includes(name)) return packagePath('recipes', `${name}.ts`);
  const path = resolve(directory, nameOrPath);
  const found = [path, ...MODULE_EXTENSIONS.map((extension) => path + extension)].find(isFile);
  if (found !== undefined) return found;
  const hint =
    didYouMean(nameOrPath.replace(/\.\w+$/, ''), shipped) ||
    ' Give a path, or a name from "drivescore recipes".';
  throw new InputError(`There is no recipe "${nameOrPath}".${hint}`);
}
