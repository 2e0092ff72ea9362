import type { Engine } from '../engine.js';

export type Use = Parameters<Engine['limitations']>[1];

/** Keeps the entries whose condition held: `[hasTrim && 'It cannot trim.', ...]`. */
export function applicable(entries: readonly unknown[]): string[] {
  return entries.filter((entry) => typeof entry === 'string');
}

export function traceRefusals(name: string, { replay, record }: Use): string[] {
  return applicable([
    replay && `traces are not replayed through ${name}`,
    record && `traces are not recorded through ${name}`,
  ]);
}
