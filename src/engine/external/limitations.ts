import type { Workload } from '../../model/workload/workload.js';
import type { Engine } from '../engine.js';

export type Use = Parameters<Engine['limitations']>[1];

/** Keeps the entries whose condition held: `[hasTrim && 'It cannot trim.', ...]`. */
export function applicable(entries: readonly unknown[]): string[] {
  return entries.filter((entry) => typeof entry === 'string');
}

/** What only the native engine does. A setting that a generator would pass over in silence belongs here. */
export function nativeOnlyRefusals(name: string, workload: Workload, { replay, record }: Use): string[] {
  const settings = applicable([
    workload.delaySeconds && 'a start of its own',
    workload.runSeconds !== undefined && 'a run time of its own',
    workload.percentRandomByDirection && 'percentRandom by direction',
    workload.passthrough && 'NVMe passthrough',
  ]);
  return applicable([
    replay && `traces are not replayed through ${name}`,
    record && `traces are not recorded through ${name}`,
    ...settings.map(
      (setting) => `a stream with ${setting} is not run through ${name}. Use the native generator`,
    ),
  ]);
}
