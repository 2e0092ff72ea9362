import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, resolve } from 'node:path';
import { PERL_LIBRARY } from './perl-process.js';

function recipesFolderAbove(directory: string): string | undefined {
  if (basename(directory).toLowerCase() === 'recipes') return directory;
  return dirname(directory) === directory ? undefined : recipesFolderAbove(dirname(directory));
}

/**
 * Where `include` looks, in order. StorScore resolves names against its `recipes` folder, that folder's `lib` and the
 * folder above, wherever the recipe lies below it.
 */
export function includeDirectories(files: readonly string[]): string[] {
  const around = (directory: string | undefined): string[] =>
    directory === undefined ? [] : [directory, join(directory, 'lib'), dirname(directory)];
  const directories = files.map((file) => dirname(resolve(file)));
  return [
    ...new Set([
      ...directories.flatMap(around),
      ...directories.map(recipesFolderAbove).flatMap(around),
      PERL_LIBRARY,
    ]),
  ];
}

/** Recipes written on Windows spell names in any letter case. An exact match wins. */
function findIgnoringCase(directory: string, parts: readonly string[]): string | undefined {
  try {
    const path = parts.reduce((parent, part) => {
      const names = readdirSync(parent);
      const match = names.includes(part)
        ? part
        : names.find((name) => name.toLowerCase() === part.toLowerCase());
      return join(parent, match ?? part);
    }, directory);
    return statSync(path).isFile() ? path : undefined;
  } catch {
    return undefined;
  }
}

export function findInclude(name: string, directories: readonly string[]): string | undefined {
  const path = name.replaceAll('\\', '/');
  const { root } = parse(path);
  const parts = path.slice(root.length).split('/');
  return (isAbsolute(path) ? [root] : directories)
    .map((directory) => findIgnoringCase(directory, parts))
    .find((found) => found !== undefined);
}
