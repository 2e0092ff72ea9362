// Apart from workload.ts, so that I/O threads need not load zod.
import type { Workload } from './workload.js';

export const DIRECTIONS = ['read', 'write', 'trim'] as const;
export type Direction = (typeof DIRECTIONS)[number];
export type PerDirection<T> = Record<Direction, T>;

export function directionPercent(workload: Workload, direction: Direction): number {
  if (direction === 'write') return workload.writePercentage;
  if (direction === 'trim') return workload.trimPercentage;
  return 100 - workload.writePercentage - workload.trimPercentage;
}

/** The sizes that every I/O of the workload is a multiple of one of. */
export function blockSizeSteps({
  blockSizes,
  blockSizeBytes,
}: Pick<Workload, 'blockSizes' | 'blockSizeBytes'>): number[] {
  if (!blockSizes) return [blockSizeBytes];
  return Object.values(blockSizes).flatMap((mix) =>
    mix.kind === 'range' ? [mix.minBytes] : mix.sizes.map(({ bytes }) => bytes),
  );
}
