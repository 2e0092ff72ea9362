import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { RunError } from '../model/errors.js';
import { filesAt } from './bundle.js';

interface Manifest {
  files?: string[];
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

/** Source maps and type declarations: over half of the bytes, and never loaded. */
const UNUSED = /\.(map|d\.[cm]?ts)$/;

const manifestOf = (directory: string): Manifest =>
  JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8')) as Manifest;

/** Where Node looks for a package, nearest first. */
function placesOf(name: string, from: string): string[] {
  return [join(from, 'node_modules', name), ...(dirname(from) === from ? [] : placesOf(name, dirname(from)))];
}

/**
 * The package at `root` with its production dependencies: a path in the bundle for each file to read. They are found as
 * Node finds them, so they may be nested, hoisted above `root` or behind links, and are laid out again as one tree.
 */
export function packageFiles(root: string): Map<string, string> {
  const placed = new Map([['.', realpathSync(root)]]);
  const files = new Map<string, string>();
  for (const [place, directory] of placed) {
    const { files: shipped = [], dependencies = {}, optionalDependencies = {} } = manifestOf(directory);
    const parts = place === '.' ? ['package.json', 'LICENSE', ...shipped] : ['.'];
    for (const file of parts.flatMap((part) => filesAt(join(directory, part)))) {
      if (!UNUSED.test(file)) files.set(join(place, relative(directory, file)), file);
    }
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
      const found = placesOf(name, directory).find((path) => existsSync(join(path, 'package.json')));
      if (found === undefined && name in optionalDependencies) continue;
      if (found === undefined)
        throw new RunError(`${name}, which ${directory} needs, is not installed. Install drivescore again.`);
      const places = placesOf(name, place);
      const seen = places.find((candidate) => placed.has(candidate));
      if (seen === undefined) placed.set(places.at(-1)!, realpathSync(found));
      else if (placed.get(seen) !== realpathSync(found)) placed.set(places[0]!, realpathSync(found));
    }
  }
  return files;
}
