import { createHash } from 'node:crypto';
import { createReadStream, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../model/errors.js';
import type { RunRecord } from '../model/results/results.js';
import { KIB } from '../model/units.js';
import { describeFileError } from '../system/file-errors.js';
import { packagePath } from '../system/package.js';
import { readText } from '../system/read-text.js';

type RecipeFiles = NonNullable<RunRecord['recipe']>['files'];

/** Larger files are traces and the like: their hash is enough. */
const STORED_TEXT_BYTES = 256 * KIB;
/** In the run's directory. Hidden, so that it is neither reported on nor collected. */
const COPIES_FOLDER = '.recipe';

async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  } catch (error) {
    throw new InputError(describeFileError('read', path, error));
  }
  return hash.digest('hex');
}

export async function recordFiles(paths: readonly string[]): Promise<RecipeFiles> {
  const files: RecipeFiles = [];
  for (const path of paths) {
    const sha256 = await sha256Of(path);
    const text = statSync(path).size <= STORED_TEXT_BYTES ? readText(path).text : undefined;
    files.push({ path, sha256, text: text?.includes('\0') ? undefined : text });
  }
  return files;
}

async function isUnchanged(path: string, { sha256, text }: RecipeFiles[number]): Promise<boolean> {
  const now = await sha256Of(path).catch(() => undefined);
  // Text is what counts, so that a file restored from run.json passes whatever its encoding and line ends were.
  return now === sha256 || (now !== undefined && text !== undefined && readText(path).text === text);
}

/** Its path within the package, for a file that came with some installation of drivescore. */
function shippedName(path: string, topPath: string | undefined): string | undefined {
  const [, root, name] = /^(.*)[\\/]((?:recipes|templates)[\\/].*)$/.exec(path) ?? [];
  if (root === undefined || name === undefined) return undefined;
  const isInstallation = existsSync(root)
    ? existsSync(join(root, 'bin', 'drivescore.js'))
    : basename(root) === 'drivescore' || topPath?.startsWith(root);
  return isInstallation && existsSync(packagePath(name)) && !name.includes('..') ? name : undefined;
}

export interface RestoredRecipe {
  recipePath: string;
  /** For each shipped recipe that it includes, the copy to run in its place. */
  standIns: Map<string, string>;
}

/**
 * The recipe as it was when a run began. The user's own files must be unchanged. Shipped ones change with an upgrade,
 * so those run from the text in run.json.
 */
export async function restoreRecipe(
  { recipe, options }: RunRecord,
  directory: string,
): Promise<RestoredRecipe> {
  const { path: recipePath, files, name: recipeName } = recipe!;
  const byName = String((options?.recipe as string | undefined) ?? recipeName).toLowerCase() === recipeName;
  const standIns = new Map<string, string>();
  const restored = { recipePath, standIns };
  for (const file of files) {
    const { path, text } = file;
    const name = shippedName(path, byName ? recipePath : undefined);
    if (name?.endsWith('.ts') && text !== undefined) {
      const copy = join(directory, COPIES_FOLDER, name);
      try {
        mkdirSync(dirname(copy), { recursive: true });
        writeFileSync(copy, text);
      } catch (error) {
        throw new InputError(describeFileError('write', copy, error));
      }
      standIns.set(packagePath(name), copy);
      if (path === recipePath) restored.recipePath = copy;
    } else if (!(await isUnchanged(name === undefined ? path : packagePath(name), file))) {
      throw new InputError(
        `${path} has ${existsSync(path) ? 'changed' : 'gone'} since the run began, so the remaining tests might not match the finished ones. Restore it${text === undefined ? '' : ' (run.json holds its text)'}, or start a new run.`,
      );
    }
  }
  return restored;
}
