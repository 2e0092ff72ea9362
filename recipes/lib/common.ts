import type { RecipeContext } from 'drivescore';

/** A simulated drive is small, and turns over in minutes. */
export const timeOn = ({ kind }: RecipeContext['target'], real: string, simulated: string): string =>
  kind === 'simulated' ? simulated : real;

/** A test that finds the drive as the step before left it. */
export const asItIs = { purge: false, initialize: false, precondition: false } as const;

export const randomWrites = {
  accessPattern: 'random',
  writePercentage: 100,
  blockSize: '4K',
  queueDepth: 128,
} as const;
export const sequentialWrites = {
  ...randomWrites,
  accessPattern: 'sequential',
  blockSize: '128K',
  queueDepth: 32,
} as const;

/** JESD219's enterprise sizes and zones, with the 40% reads and 4K alignment of fio's example of it. */
export function jesd219({ sectorBytes }: RecipeContext['target']) {
  const small = sectorBytes > 512 ? '4K/77' : '512/4:1K/1:1536/1:2K/1:2560/1:3K/1:3584/1:4K/67';
  return {
    accessPattern: 'random',
    writePercentage: 60,
    blockSize: `${small}:8K/10:16K/7:32K/3:64K/3`,
    alignment: '4K',
    distribution: 'zoned:50/5:30/15:20/80',
  } as const;
}
