// The paths of `drivescore report`, as StorScore's users write them.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { matchesStars } from '../analysis/cohort/test-pattern.js';
import { InputError } from '../model/errors.js';
import { meantInput, meantInsteadOfOutput } from './mistyped-input.js';
import { formatOf, hasReportExtension, isReport } from './outputs.js';

/** Windows' shells leave `results\*` to the program. */
export function expandStars(path: string): string[] {
  const [directory, pattern] = [dirname(path), basename(path).toLowerCase()];
  if (!pattern.includes('*') || existsSync(path)) return [path];
  try {
    const names = readdirSync(directory).filter((name) => matchesStars(pattern, name.toLowerCase()));
    return names.length > 0 ? names.sort().map((name) => join(directory, name)) : [path];
  } catch {
    return [path];
  }
}

/** Whether we wrote this report, and nobody has saved it since. */
function isOurs(path: string): boolean {
  try {
    if (formatOf(path) === '.html')
      return readFileSync(path, 'utf8').includes('<meta name="generator" content="drivescore"');
    if (formatOf(path) !== '.xlsx') return true;
    const [properties] = Object.values(
      unzipSync(readFileSync(path), { filter: ({ name }) => name === 'docProps/core.xml' }),
    );
    return strFromU8(properties!).includes('<cp:lastModifiedBy>drivescore<');
  } catch {
    return false;
  }
}

/** Refuses an input that does not exist, with the run that was probably meant. */
export function checkInputs(paths: readonly string[]): void {
  const found = paths.filter((path) => existsSync(path));
  for (const path of paths) {
    const meant = found.includes(path) ? undefined : meantInput(path, found);
    if (meant) throw new InputError(`There is no such run as ${path}. Did you mean ${meant}?`);
  }
}

/** The last of several arguments names the workbook, unless it is something to read. */
export function splitOutput(paths: string[]): { inputs: string[]; outputs: string[] } {
  const last = paths.at(-1)!;
  const isInput = existsSync(last) ? !isReport(last) : /(\.(txt|log)|[\\/]|\*.*)$/i.test(last);
  if (paths.length < 2 || isInput) return { inputs: paths, outputs: [] };
  const meant = meantInsteadOfOutput(last, paths.slice(0, -1));
  if (meant)
    throw new InputError(
      `There is no such run as ${last}. Did you mean ${meant}? To write a report of that name, give it with -o.`,
    );
  const output = hasReportExtension(last) ? last : `${last}.xlsx`;
  // `results/*` can end in somebody's own spreadsheet.
  if (statSync(output, { throwIfNoEntry: false })?.isFile() && !isOurs(output))
    throw new InputError(
      `${output} exists, and is not a report as drivescore left it. To replace it, name it with -o.`,
    );
  return { inputs: paths.slice(0, -1), outputs: [output] };
}
