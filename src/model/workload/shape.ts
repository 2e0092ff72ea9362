import { type Direction, directionPercent } from './directions.js';
import type { Workload } from './workload.js';

export function meanBytes(
  { blockSizes, blockSizeBytes }: Pick<Workload, 'blockSizes' | 'blockSizeBytes'>,
  direction: Direction,
): number {
  const mix = blockSizes?.[direction];
  if (mix === undefined) return blockSizeBytes;
  if (mix.kind === 'range') return (mix.minBytes + mix.maxBytes) / 2;
  return mix.sizes.reduce((sum, { bytes, percent }) => sum + (bytes * percent) / 100, 0);
}

export function largestBytes({ blockSizes, blockSizeBytes }: Workload, direction: Direction): number {
  const mix = blockSizes?.[direction];
  if (mix === undefined) return blockSizeBytes;
  return mix.kind === 'range' ? mix.maxBytes : Math.max(...mix.sizes.map(({ bytes }) => bytes));
}

/** The buffer that one I/O may need: a trim carries no data. */
export function bufferBytes(workload: Workload): number {
  const carrying = (['read', 'write'] as const).filter((name) => directionPercent(workload, name) > 0);
  return Math.max(0, ...carrying.map((name) => largestBytes(workload, name)));
}

/** Each I/O begins where the last one ended. */
export function isInOrder({ accessPattern, percentRandom, strideBytes, blockSizeBytes }: Workload): boolean {
  const seeks = (percentRandom ?? (accessPattern === 'random' ? 100 : 0)) > 0;
  return !seeks && (strideBytes ?? blockSizeBytes) === blockSizeBytes;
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
