import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { closestWord } from '../model/text/suggest.js';
import { isStorScoreDirectory } from '../store/foreign/storscore-directory.js';
import { isRunDirectory } from '../store/read-run.js';
import { hasReportExtension, isReport } from './outputs.js';

/** What people call a report, and would not call a run. */
const REPORT_WORDS = /cohort|report|summary|compar|score|workbook|junit|^(out|output|all)\b/i;
const SHORTEST_PREFIX = 3;

function namesIn(directory: string): string[] {
  try {
    return readdirSync(directory).filter((name) => !name.startsWith('.'));
  } catch {
    return [];
  }
}

const isRun = (path: string): boolean => isRunDirectory(path) || isStorScoreDirectory(path, namesIn(path));

/** What could have been meant, beside the inputs or where `path` points: runs, folders of runs, and result files. */
function readableNear(path: string, inputs: readonly string[]): string[] {
  const extensions = new Set(inputs.map((input) => extname(input).toLowerCase()));
  const folders = new Set([path, ...inputs].map((each) => dirname(each)));
  return [...folders]
    .flatMap((folder) => namesIn(folder).map((name) => join(folder, name)))
    .filter((each) => {
      const stats = statSync(each, { throwIfNoEntry: false });
      if (stats?.isFile())
        return extname(each) !== '' && extensions.has(extname(each).toLowerCase()) && !isReport(each);
      const isNamed = inputs.some((input) => resolve(input) === resolve(each));
      return (
        stats?.isDirectory() &&
        (isNamed || isRun(each) || namesIn(each).some((name) => isRun(join(each, name))))
      );
    });
}

const stem = (path: string): string => basename(path).replace(/\.[a-z]\w{1,4}$/i, '');
const shape = (name: string): string => name.toLowerCase().replace(/\d+/g, '0');

const letters = (name: string): string => [...name.toLowerCase()].sort().join('');

function closest(path: string, candidates: readonly string[]): string | undefined {
  const [typed, names] = [stem(path), candidates.map(stem)];
  const resembles = (name: string): boolean =>
    (typed.length >= SHORTEST_PREFIX && name.toLowerCase().startsWith(typed.toLowerCase())) ||
    (/\d/.test(typed) && shape(name) === shape(typed));
  const name =
    names.find((each) => letters(each) === letters(typed)) ??
    closestWord(typed, names) ??
    names.find(resembles);
  return name === undefined ? undefined : candidates[names.indexOf(name)];
}

/** The run that a path which does not exist was probably meant to be: a like name there, or that name elsewhere. */
export function meantInput(path: string, inputs: readonly string[]): string | undefined {
  const given = new Set(inputs.map((input) => resolve(input)));
  const near = readableNear(path, inputs);
  // `report results/A A` names the workbook after its run, so an input elsewhere is no candidate.
  const unnamed = near.filter((each) => !given.has(resolve(each)));
  const isBeside = (each: string): boolean => resolve(dirname(each)) === resolve(dirname(path));
  return (
    closest(path, unnamed.filter(isBeside)) ??
    unnamed.find((each) => basename(each).toLowerCase() === basename(path).toLowerCase()) ??
    closest(path, near.filter(isBeside))
  );
}

/** The same for the last argument, which may rightly name a report that is yet to be written. */
export function meantInsteadOfOutput(last: string, inputs: readonly string[]): string | undefined {
  if (existsSync(last)) return undefined;
  const sameKind = inputs.some((input) => extname(input).toLowerCase() === extname(last).toLowerCase());
  if (hasReportExtension(last) && !sameKind) return undefined;
  const meant = meantInput(last, inputs);
  if (REPORT_WORDS.test(basename(last)))
    return meant && REPORT_WORDS.test(basename(meant)) ? meant : undefined;
  if (meant || hasReportExtension(last) || resolve(dirname(last)) === process.cwd()) return meant;
  // In a folder that holds nothing but runs, another name is a run's.
  const neighbours = namesIn(dirname(last))
    .map((name) => join(dirname(last), name))
    .filter((each) => !isReport(each));
  const unnamed = neighbours.filter((each) => !inputs.some((input) => resolve(input) === resolve(each)));
  return unnamed.length < neighbours.length && neighbours.every(isRun) ? unnamed[0] : undefined;
}
