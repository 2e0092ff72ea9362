import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

const MAX_LINKS = 40;

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Where `path` is, or would be once created, with every symbolic link resolved. */
export function eventualPath(path: string, linksLeft = MAX_LINKS): string {
  try {
    return realpathSync.native(path);
  } catch {
    const absolute = resolve(path);
    if (dirname(absolute) === absolute) return absolute;
    const parent = eventualPath(dirname(absolute), linksLeft);
    return isLink(absolute) && linksLeft > 0
      ? eventualPath(resolve(parent, readlinkSync(absolute)), linksLeft - 1)
      : join(parent, basename(absolute));
  }
}

export function isWithin(directory: string, path: string): boolean {
  const steps = relative(directory, path);
  return steps !== '..' && !steps.startsWith(`..${sep}`) && !isAbsolute(steps);
}
