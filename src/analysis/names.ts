import { mode } from 'simple-statistics';
import { type Drive, groupBy } from './cohort/cohort.js';

export function friendlyName({ run }: Pick<Drive, 'run'>): string {
  return run.device.model?.trim() || run.testId;
}

function usualCompressibility(drive: Drive): string | undefined {
  const all = [...drive.tests.values()].flatMap(({ shape }) => shape.Compressibility ?? []);
  return all.length > 0 ? `${mode(all)}%` : undefined;
}

/** `name`, or else `name (2)`, `name (3)` and so on: the first that is not taken. */
export function unusedName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name} (${number})`;
  return candidate;
}

/** Adds to namesakes each suffix that tells some of them apart, and at last a number. */
export function nameApart<Named extends { name: string }>(
  items: readonly Named[],
  suffixes: readonly ((item: Named) => string | undefined)[],
): void {
  for (const suffixOf of [...suffixes, (_: Named, index: number): string => String(index + 1)]) {
    for (const namesakes of groupBy(items, ({ name }) => name).values()) {
      const values = namesakes.map(suffixOf);
      if (new Set(values).size < 2) continue;
      namesakes.forEach((item, index) => (item.name += values[index] ? ` - ${values[index]}` : ''));
    }
  }
  const taken = new Set<string>();
  for (const item of items) {
    item.name = unusedName(item.name, (name) => taken.has(name));
    taken.add(item.name);
  }
}

export function tellApart(drives: readonly Drive[]): void {
  nameApart(drives, [(drive) => drive.run.device.firmware, usualCompressibility]);
}

/** A to Z, then AA, AB and so on, from 0. */
export function letters(index: number): string {
  return (index >= 26 ? letters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

/** `a, b and 3 more`. */
export function listOf(names: readonly string[], most = 3): string {
  const shown =
    names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** A description may hold commas and `and` itself. */
export const quoted = (description: string): string => `"${description}"`;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** `12%`, or `0.4%` where a whole number would hide it. */
export function percentText(share: number): string {
  return `${(100 * share).toFixed(share < 0.0995 ? 1 : 0)}%`;
}

/** How a value stands to another, from their ratio: `12% below`, `30% above` or `2.5 times`. */
export function ratioText(ratio: number): string {
  if (ratio >= 2) return `${ratio.toFixed(1)} times`;
  return `${percentText(Math.abs(ratio - 1))} ${ratio < 1 ? 'below' : 'above'}`;
}
