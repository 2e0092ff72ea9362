import { SCALED_SETTINGS } from '../../model/results/harmless.js';
import { listOf } from '../names.js';
import { type CohortTest, completed, type Drive, groupBy, type Measurement } from './cohort.js';
import type { Method, Settings } from './method.js';
import { settingName, settingText } from './setting-text.js';

interface Sample {
  value: unknown;
  capacityBytes?: number;
}

/** What alignment, a partition table and a filesystem can make of one share of two capacities. */
const SHARE_TOLERANCE = 0.05;
/** A range differs whenever one of these does, and they say why. */
const SETS_RANGE = ['percentUsed', '--active-range', '--partition-size', '--size'];

const isObject = (value: unknown): value is Settings => typeof value === 'object' && value !== null;

/** The path to the first part that differs, if any does. `scale` is the second capacity over the first. */
function firstDifference(a: unknown, b: unknown, path: string[], scale: number): string[] | undefined {
  if ((a ?? null) === (b ?? null)) return undefined;
  if (typeof a === 'number' && typeof b === 'number' && path.some((key) => SCALED_SETTINGS.has(key))) {
    const near = (factor: number): boolean => Math.abs(b / (a * factor) - 1) <= SHARE_TOLERANCE;
    if ((scale !== 1 || path[0] === 'range') && (near(scale) || (path.includes('think') && near(1 / scale))))
      return undefined;
  }
  if (!isObject(a) || !isObject(b) || (Array.isArray(a) && a.length !== b.length)) return path;
  for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
    const found = firstDifference(a[key], b[key], [...path, key], scale);
    if (found) return found;
  }
  return undefined;
}

function describeDifference(key: string, [first, ...others]: readonly Sample[]): string | undefined {
  const pathTo = (from: Sample, { value, capacityBytes }: Sample): string[] | undefined =>
    firstDifference(
      from.value,
      value,
      [key],
      capacityBytes && from.capacityBytes ? capacityBytes / from.capacityBytes : 1,
    );
  const unlike = others.filter((other) => pathTo(first!, other));
  if (unlike.length === 0) return undefined;
  // Within a list of steps or loads, it is the inner setting that tells the reader something.
  const path =
    isObject(first!.value) && Array.isArray(first!.value) && first!.value.some(isObject)
      ? pathTo(first!, unlike[0]!)!
      : [key];
  const texts = [first!, ...unlike].map(({ value, capacityBytes }) => {
    const part = path.slice(1).reduce((whole, name) => (isObject(whole) ? whole[name] : undefined), value);
    return settingText(path.at(-1)!, part, capacityBytes);
  });
  const names = path.filter((name) => !/^(\d+|workload)$/.test(name)).map(settingName);
  return `${names.join(' ')} was ${listOf([...new Set(texts)], 5)}`;
}

/** Each setting that these results of one test do not share, with its values: `writeThrough was false and true`. */
export function differencesBetween(results: readonly Measurement[]): string[] {
  const kinds = [...groupBy(results, ({ method }) => method)];
  if (kinds.length === 1 && new Set(results.map(({ capacityBytes }) => capacityBytes)).size === 1) return [];
  const methods = kinds.flatMap(([text, own]) => {
    const method = JSON.parse(text) as Method;
    return [...new Set(own.map(({ capacityBytes }) => capacityBytes))].map((capacityBytes) => ({
      method,
      capacityBytes,
    }));
  });
  const found = new Map<string, string>();
  for (const group of ['load', 'facts', 'step'] as const) {
    const stated = methods.filter(({ method }) => method[group]);
    for (const key of new Set(stated.flatMap(({ method }) => Object.keys(method[group]!)))) {
      const samples = stated
        .map(({ method, capacityBytes }) => ({ value: method[group]![key], capacityBytes }))
        .filter(({ value }) => value !== undefined || group === 'step');
      const text = found.get(key) ?? describeDifference(key, samples);
      if (text) found.set(key, text);
    }
  }
  if (SETS_RANGE.some((key) => found.has(key))) found.delete('range');
  return [...found.values()];
}

/** Over all the tests of a cohort. */
export function differencesIn(drives: readonly Drive[], tests: readonly CohortTest[]): string[] {
  const all = tests.flatMap((test) =>
    differencesBetween(
      drives.filter((drive) => completed(drive, test)).map((drive) => drive.tests.get(test.key)!),
    ),
  );
  return [...new Set(all)];
}
