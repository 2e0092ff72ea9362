import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../model/errors.js';
import { describeFileError } from '../system/file-errors.js';
import { openLooseFile } from './foreign/loose-file.js';
import { isStorScoreDirectory, openStorScoreDirectory } from './foreign/storscore-directory.js';
import { isRunDirectory, openRunDirectory } from './read-run.js';
import type { RunSource } from './run-source.js';

function openDirectory(directory: string): RunSource | undefined {
  if (isRunDirectory(directory)) return openRunDirectory(directory);
  const names = readdirSync(directory);
  return isStorScoreDirectory(names) ? openStorScoreDirectory(directory, names) : undefined;
}

export function openInputs(paths: readonly string[], onNote?: (note: string) => void): RunSource[] {
  const seen = new Set<string>();
  const passedOver: string[] = [];
  function open(path: string, named: boolean): RunSource[] {
    let real: string;
    try {
      real = realpathSync(path);
    } catch (error) {
      throw new InputError(describeFileError('read', path, error));
    }
    if (seen.has(real)) return [];
    seen.add(real);
    const isDirectory = statSync(path).isDirectory();
    const source = isDirectory ? openDirectory(path) : openLooseFile(path);
    if (source) return [source];
    if (isDirectory && named)
      return readdirSync(path)
        .sort()
        .flatMap((name) => open(join(path, name), false));
    passedOver.push(path);
    return [];
  }
  const sources = paths.flatMap((path) => open(path, true));
  if (sources.length === 0)
    throw new InputError(`No results in ${paths.join(', ')}. Name a results directory.`);
  for (const path of passedOver) onNote?.(`${path} is not a result, and is passed over.`);
  return sources;
}
