import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { InputError } from '../model/errors.js';
import type { RunRecord } from '../model/results/results.js';
import { KIB } from '../model/units.js';
import { describeFileError } from '../system/file-errors.js';
import { readText } from '../system/read-text.js';

type RecipeFiles = NonNullable<RunRecord['recipe']>['files'];

/** Larger files are traces and the like: their hash is enough. */
const STORED_TEXT_BYTES = 256 * KIB;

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

export async function checkUnchanged(files: RecipeFiles): Promise<void> {
  for (const { path, sha256, text } of files) {
    const now = await sha256Of(path).catch(() => undefined);
    // Text is what counts, so that a file restored from run.json passes whatever its encoding and line ends were.
    if (now === sha256 || (now !== undefined && text !== undefined && readText(path).text === text)) continue;
    throw new InputError(
      `${path} has ${now === undefined ? 'gone' : 'changed'} since the run began, so the remaining tests might not match the finished ones. Restore it${text === undefined ? '' : ' (run.json holds its text)'}, or start a new run.`,
    );
  }
}
