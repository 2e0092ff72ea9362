// Apart from workload.ts, so that I/O threads need not load zod.

export const DIRECTIONS = ['read', 'write', 'trim'] as const;
export type Direction = (typeof DIRECTIONS)[number];
export type PerDirection<T> = Record<Direction, T>;

export function directionPercent(
  workload: { writePercentage: number; trimPercentage: number },
  direction: Direction,
): number {
  if (direction === 'write') return workload.writePercentage;
  if (direction === 'trim') return workload.trimPercentage;
  return 100 - workload.writePercentage - workload.trimPercentage;
}
