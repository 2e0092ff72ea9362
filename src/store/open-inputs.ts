import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../model/errors.js';
import { describeFileError } from '../system/file-errors.js';
import { fileRun, folderRun, readLooseFiles } from './foreign/loose-files.js';
import { isStorScoreDirectory, openStorScoreDirectory } from './foreign/storscore-directory.js';
import { isRunDirectory, openRunDirectory } from './read-run.js';
import type { RunSource } from './run-source.js';

/** How far below a named folder runs are looked for: `results/host/run` is 2 below `results`. */
const MAX_DEPTH = 3;

interface Search {
  /** Real paths already taken. */
  seen: Set<string>;
  notes: string[];
}

interface Found {
  path: string;
  /** A directory's entries. */
  names?: string[];
}

/** Undefined when the path was met before. */
function look(path: string, { seen }: Search): Found | undefined {
  try {
    const real = realpathSync(path);
    if (seen.has(real)) return undefined;
    seen.add(real);
    return { path, names: statSync(real).isDirectory() ? readdirSync(real).sort() : undefined };
  } catch (error) {
    throw new InputError(describeFileError('read', path, error));
  }
}

function entriesOf(directory: string, names: readonly string[], search: Search): Found[] {
  return names.flatMap((name) => {
    if (name.startsWith('.') || name === 'node_modules') return [];
    try {
      return look(join(directory, name), search) ?? [];
    } catch (error) {
      search.notes.push((error as InputError).message);
      return [];
    }
  });
}

function openDirectory(
  directory: string,
  names: readonly string[],
  search: Search,
  depth: number,
): RunSource[] {
  if (isRunDirectory(directory)) return [openRunDirectory(directory)];
  if (isStorScoreDirectory(directory, names)) return [openStorScoreDirectory(directory, names)];
  const entries = entriesOf(directory, names, search);
  const files = entries.filter((entry) => !entry.names).map(({ path }) => path);
  const loose = readLooseFiles(files, (_, problem) => problem && search.notes.push(problem));
  return [
    ...(loose.length > 0 ? [folderRun(directory, loose)] : []),
    ...entries.flatMap((entry) =>
      entry.names && depth < MAX_DEPTH ? openDirectory(entry.path, entry.names, search, depth + 1) : [],
    ),
  ];
}

/**
 * The runs at these paths, in order: our own directories, StorScore's, folders of either, and other tools' files.
 * What holds no result is passed over with a note, unless nothing else is left.
 */
export function openInputs(paths: readonly string[], onNote?: (note: string) => void): RunSource[] {
  const search: Search = { seen: new Set(), notes: [] };
  const named = paths.flatMap((path) => look(path, search) ?? []);
  const passOver = (path: string, problem?: string): void =>
    void search.notes.push(problem ?? `${path} holds no results.`);
  const files = named.filter(({ names }) => !names).map(({ path }) => path);
  const loose = new Map(readLooseFiles(files, passOver).map((result) => [result.file, result]));
  const sources = named.flatMap(({ path, names }) => {
    const result = loose.get(path);
    if (!names) return result ? [fileRun(result)] : [];
    const runs = openDirectory(path, names, search, 0);
    if (runs.length === 0) passOver(path);
    return runs;
  });
  if (sources.length === 0) {
    const advice =
      'Name a drivescore or StorScore results directory, or the output of DiskSpd, fio or SQLIO.';
    throw new InputError([...search.notes.slice(0, 5), advice].join('\n'));
  }
  for (const note of search.notes) onNote?.(`Passed over: ${note}`);
  return sources;
}
