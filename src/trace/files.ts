import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../model/errors.js';
import { describeFileError } from '../system/file-errors.js';

const PER_CPU_FILE = /^(.*)\.blktrace\.\d+(?:\.gz)?$/;

function perCpuFiles(directory: string, stem?: string): string[] {
  return readdirSync(directory)
    .filter((name) => PER_CPU_FILE.test(name) && (stem === undefined || PER_CPU_FILE.exec(name)![1] === stem))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((name) => join(directory, name));
}

function filesNamedBy(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  const stem = PER_CPU_FILE.exec(basename(path))?.[1];
  // As with blkparse, one CPU's file stands for them all: alone it would be an arbitrary part of the load.
  if (stats?.isFile()) return stem === undefined ? [path] : perCpuFiles(dirname(path), stem);
  if (stats && !stats.isDirectory())
    throw new InputError(`${path} is not a plain file. Save the trace to a file first.`);
  const files = stats
    ? perCpuFiles(path)
    : perCpuFiles(dirname(path), basename(path).replace(/\.blktrace$/, ''));
  if (files.length > 0) return files;
  throw new InputError(
    stats
      ? `${path} holds no files named like sda.blktrace.0. Name the trace itself.`
      : `Cannot read ${path}: it does not exist. Check the path.`,
  );
}

/** Each name is a file, a directory of blktrace's files, or their stem: `sda` for `sda.blktrace.0` and the rest. */
export function findTraceFiles(names: readonly string[]): string[] {
  const files = names.flatMap((name) => {
    try {
      return filesNamedBy(resolve(name));
    } catch (error) {
      throw error instanceof InputError ? error : new InputError(describeFileError('read', name, error));
    }
  });
  return [...new Set(files)];
}
