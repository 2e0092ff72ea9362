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

/** Tells drives of one name apart: by firmware, then by compressibility, then by a number. */
export function tellApart(drives: readonly Drive[]): void {
  const suffixes: ((drive: Drive, index: number) => string | undefined)[] = [
    (drive) => drive.run.device.firmware,
    usualCompressibility,
    (_, index) => String(index + 1),
  ];
  for (const suffixOf of suffixes) {
    for (const namesakes of groupBy(drives, (drive) => drive.name).values()) {
      const values = namesakes.map(suffixOf);
      if (new Set(values).size < 2) continue;
      namesakes.forEach((drive, index) => (drive.name += values[index] ? ` - ${values[index]}` : ''));
    }
  }
  const taken = new Set<string>();
  for (const drive of drives) {
    drive.name = unusedName(drive.name, (name) => taken.has(name));
    taken.add(drive.name);
  }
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
