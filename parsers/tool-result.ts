import type { FaultCause } from '../src/model/errors.js';
import type { Generator, TestResult } from '../src/model/results/results.js';

/** One measurement in another tool's output: a DiskSpd time span, or a group of fio jobs. */
export interface ToolTest extends Omit<TestResult, 'formatVersion' | 'ordinal' | 'description'> {
  /** What the tool calls it, if anything. */
  name?: string;
}

export interface ToolResult {
  hostName?: string;
  /** At least one. */
  tests: ToolTest[];
}

/** A failed run keeps no streams, so that its zeros can never be read as figures. */
export function failedTest(
  generator: Generator,
  cause: FaultCause,
  message: string,
  where: { stream?: string; offsetBytes?: number } = {},
): ToolTest {
  return { status: 'failed', failure: { cause, message, ...where }, generator, streams: [], warnings: [] };
}

/** A finite number that is not negative, or nothing. `N/A`, blanks and `-nan` are nothing. */
export function amountOf(value: unknown): number | undefined {
  const number = typeof value === 'string' && /^\s*\d/.test(value) ? Number(value) : value;
  return typeof number === 'number' && number >= 0 && number < 1e30 ? number : undefined;
}

export function scaled(value: number | undefined, factor: number): number | undefined {
  return value === undefined ? undefined : value * factor;
}

/** The tools' clocks and ours differ a little; a run that falls shorter than this was stopped. */
export function endedEarly(seconds: number, plannedSeconds: number): boolean {
  return seconds < plannedSeconds - Math.min(1, 0.1 * plannedSeconds);
}

/** Items by key, in the order of first appearance. */
export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** What the pattern's first group matches, as an amount. */
export function numberIn(text: string, pattern: RegExp): number | undefined {
  return amountOf(pattern.exec(text)?.[1]);
}

/** Repeats are numbered: `a`, `a (2)`. */
export function distinctNames(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    let distinct = name;
    while (counts.has(distinct)) {
      counts.set(name, counts.get(name)! + 1);
      distinct = `${name} (${counts.get(name)})`;
    }
    counts.set(distinct, 1);
    return distinct;
  });
}
