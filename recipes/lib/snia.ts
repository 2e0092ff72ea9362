// The four basic tests of SNIA's Solid State Storage Performance Test Specification 2.0.
import type { RecipeContext } from 'drivescore';

export const ENTERPRISE = {
  name: 'enterprise',
  percentUsed: 100,
  // Writing through stands in for turning the drive's cache off.
  load: { writeThrough: true, threads: 4, queueDepth: 4 * 32 },
};

export const CLIENT = {
  name: 'client',
  percentUsed: 75,
  load: { writeThrough: false, threads: 2, queueDepth: 2 * 16 },
};

type Edition = typeof ENTERPRISE;

/** Every size for each mix in turn. `tracked` names the cells that must be steady, as `READ% SIZE`. */
function randomCells(readPercentages: number[], blockSizes: string[], tracked: string[]) {
  return readPercentages.flatMap((reads) =>
    blockSizes.map((blockSize) => ({
      label: `${blockSize} ${reads}% read`,
      isTracked: tracked.includes(`${reads} ${blockSize}`),
      workload: { accessPattern: 'random' as const, writePercentage: 100 - reads, blockSize },
    })),
  );
}

export async function iops({ rounds }: RecipeContext, { name, percentUsed, load }: Edition) {
  const description = `SNIA ${name} IOPS`;
  const sizes = ['1024K', '128K', '64K', '32K', '16K', '8K', '4K', '512'];
  const cells = randomCells([100, 95, 65, 50, 35, 5, 0], sizes, ['0 4K', '65 64K', '100 1024K']);
  await rounds({
    description,
    percentUsed,
    cells: cells.map(({ label, isTracked, workload }) => ({
      ...load,
      ...workload,
      description: `${description} ${label}`,
      track: isTracked ? 'iops' : undefined,
    })),
  });
}

export async function throughput({ rounds }: RecipeContext, { name, percentUsed, load }: Edition) {
  for (const blockSize of ['128K', '1024K']) {
    const description = `SNIA ${name} throughput ${blockSize}`;
    const sequential = { ...load, accessPattern: 'sequential' as const, blockSize };
    await rounds({
      description,
      percentUsed,
      cells: [
        { ...sequential, description: `${description} read`, writePercentage: 0 },
        { ...sequential, description: `${description} write`, writePercentage: 100, track: 'bandwidth' },
      ],
    });
  }
}

export async function latency({ rounds }: RecipeContext, { name, percentUsed, load }: Edition) {
  const description = `SNIA ${name} latency`;
  await rounds({
    description,
    percentUsed,
    cells: randomCells([100, 65, 0], ['8K', '4K', '512'], ['0 4K']).map(({ label, isTracked, workload }) => ({
      ...workload,
      writeThrough: load.writeThrough,
      queueDepth: 1,
      description: `${description} ${label}`,
      track: isTracked ? 'latency' : undefined,
    })),
  });
}

export async function writeSaturation({ test }: RecipeContext, { name, percentUsed, load }: Edition) {
  await test({
    ...load,
    description: `SNIA ${name} write saturation`,
    accessPattern: 'random',
    writePercentage: 100,
    blockSize: '4K',
    percentUsed,
    initialize: false,
    precondition: false,
    runTime: '24h',
    endEarly: { capacitiesWritten: 4, whenSteady: true },
    answer: {
      question: 'From a purge to saturation',
      figures: ['Last Plateau (IOPS)', 'Last Plateau (MB/sec)', 'First Plateau (MB/sec)'],
      chart: 'course',
    },
  });
}
