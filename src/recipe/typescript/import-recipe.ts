import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createJiti, type Jiti } from 'jiti';
import { DrivescoreError, errorCodeOf, InputError, messageOf } from '../../model/errors.js';
import { packagePath } from '../../system/package.js';
import { readText } from '../../system/read-text.js';
import type { Recipe } from '../dsl.js';
import { formatLocation, type RecipeHost } from '../program.js';
import { callSite } from './call-site.js';

let publicApi: unknown;

function newJiti(file: string): Jiti {
  // No caches: each pass starts from fresh module state, and planning writes nothing.
  return createJiti(file, { moduleCache: false, fsCache: false, virtualModules: { drivescore: publicApi } });
}

/** Loads the compiler, which takes a while on a slow machine and must not count as the recipe stalling. */
export async function prepareCompiler(): Promise<void> {
  if (publicApi) return;
  publicApi = await import(pathToFileURL(packagePath('dist/src/index.js')).href);
  newJiti(packagePath('recipes')).transform({ source: 'export {}', filename: 'empty.ts', ts: true });
}

/** What a recipe's own code threw, as a message with its file and line. */
export function asRecipeError(error: unknown, file: string): DrivescoreError {
  if (error instanceof DrivescoreError) return error;
  const message = messageOf(error);
  const [, reason, where] = /^\w*ParseError: ([^]*?)\s*\n\s*(.*:\d+):\d+\s*$/.exec(message) ?? [];
  if (reason !== undefined)
    return new InputError(`${where}: syntax error: ${reason.replace(/\.?$/, '.')} Correct that line.`);
  const at = formatLocation(callSite(error instanceof Error ? error.stack : undefined) ?? { file });
  const advice = /MODULE_NOT_FOUND/.test(errorCodeOf(error) ?? '') ? ' Check the import.' : '';
  return new InputError(`${at}: ${message.split('\n')[0]!.replace(/\.?$/, '.')}${advice}`);
}

/** Follows relative imports by their text, which finds them however Node or jiti then loads them. */
function importedFiles(jiti: Jiti, file: string, source: string, found: Set<string>): Set<string> {
  for (const [, specifier] of source.matchAll(
    /\b(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"\n]+)['"]/g,
  )) {
    let path;
    try {
      path = jiti.resolve(specifier!, { paths: [dirname(file)] });
    } catch {
      continue;
    }
    if (found.has(path)) continue;
    importedFiles(newJiti(path), path, readText(path).text, found.add(path));
  }
  return found;
}

function isRecipe(value: unknown): value is Recipe {
  return typeof (value as Partial<Recipe> | undefined)?.steps === 'function';
}

export function checkRecipe(value: unknown, where: string): Recipe {
  if (isRecipe(value)) return value;
  if (typeof value === 'function') return { steps: value as Recipe['steps'] };
  throw new InputError(
    `${where} gives no recipe. Write: export default recipe(async ({ test }) => { ... });`,
  );
}

/** Evaluates a TypeScript or JavaScript recipe file. */
export async function importRecipe(
  file: string,
  host: Pick<RecipeHost, 'warn' | 'usesFile'>,
): Promise<Recipe> {
  await prepareCompiler();
  const { text, encoding } = readText(file);
  if (encoding === 'legacy') {
    host.warn(
      'the file is not UTF-8 and was read as Windows-1252. If its text looks wrong, save it as UTF-8.',
      { file },
    );
  }
  try {
    const jiti = newJiti(file);
    for (const path of importedFiles(jiti, file, text, new Set([file]))) host.usesFile(path);
    const exports = await jiti.evalModule(text, { filename: file, async: true, forceTranspile: true });
    return checkRecipe((exports as { default?: unknown } | undefined)?.default ?? exports, file);
  } catch (error) {
    throw asRecipeError(error, file);
  }
}
