import type { Health } from './health.js';

/** The sum of these SMART attributes, in this unit. A `page` is worked out from the drive's own counters. */
export interface AttributeCounter {
  attributes: number[];
  unit: number | 'sector' | 'page';
}

/** What is known of the drives whose model matches. */
export interface DeviceEntry {
  /** In any letter case; `*` stands for any text. */
  model: string;
  hostWrites?: AttributeCounter;
  nandWrites?: AttributeCounter;
  wearRangeAttribute?: number;
  ratedCycles?: number;
  rawCapacityBytes?: number;
}

function matches(pattern: string, model: string): boolean {
  const [first = '', ...pieces] = pattern.toLowerCase().split('*');
  const [text, last] = [model.trim().toLowerCase(), pieces.pop()];
  if (last === undefined) return text === first;
  let position = first.length;
  for (const piece of pieces) {
    const found = text.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return text.startsWith(first) && text.slice(position).endsWith(last);
}

/** Each fact comes from the first matching entry that gives it. */
export function lookUpDevice(table: readonly DeviceEntry[], model = ''): Omit<DeviceEntry, 'model'> {
  const entries = table.filter((entry) => matches(entry.model, model)).reverse();
  return Object.fromEntries(entries.flatMap(Object.entries).filter(([, value]) => value !== undefined));
}

export function ratingsOf(
  table: readonly DeviceEntry[],
  model: string | undefined,
): Pick<Health, 'ratedCycles' | 'rawCapacityBytes'> {
  const { ratedCycles, rawCapacityBytes } = lookUpDevice(table, model);
  return { ratedCycles, rawCapacityBytes };
}
