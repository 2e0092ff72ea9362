// The steps that Demand Intensity and Composite Workload share in SNIA's PTS 2.0. They depart in reaching steady state by
// our own rule, and in trying each total depth once where the standard has 49 pairs of threads and depth.
import type { RecipeContext, RoundsOptions } from 'drivescore';
import { asItIs, timeOn } from './common.js';

type Mix = Omit<RoundsOptions['cells'][number], 'description' | 'queueDepth'>;

const DEPTHS = [1024, 512, 256, 192, 128, 96, 64, 48, 32, 24, 16, 12, 8, 6, 4, 2, 1];
const REHEARSAL_DEPTHS = [64, 8, 1];
const MOST_MEAN_LATENCY_MS = 5;

export async function demandIntensity(
  { rounds, test, purge, initialize, precondition, target, options }: RecipeContext,
  name: string,
  mix: Mix,
) {
  const depths = options.demoMode ? REHEARSAL_DEPTHS : DEPTHS;
  const writes = { ...mix, writePercentage: 100, queueDepth: depths[0]! };
  await purge();
  await initialize();
  await precondition(writes);
  const rows = await rounds({
    description: name,
    purge: false,
    initialize: false,
    cellTime: timeOn(target, '1m', '20s'),
    cells: depths.map((queueDepth, index) => ({
      ...{ ...mix, queueDepth, description: `${name} at depth ${queueDepth}` },
      track: index === 0 ? 'iops' : undefined,
    })),
  });

  const cells = rows.map((row, index) => ({
    queueDepth: depths[index]!,
    iops: row['IOPS Total']!,
    ms: row['Avg Latency Total']!,
  }));
  const least = cells.at(-1)!;
  // A drive that takes most of the standard's limit at depth 1 would have no three points under it.
  const mostMs = Math.max(MOST_MEAN_LATENCY_MS, 10 * least.ms);
  const quick = cells.filter((cell) => cell.ms < mostMs);
  const nearest = (iops: number) =>
    quick.toSorted((a, b) => Math.abs(a.iops - iops) - Math.abs(b.iops - iops))[0]!;
  const most = nearest(Math.max(...quick.map(({ iops }) => iops)));
  const points = { Min: least, Mid: nearest((least.iops + most.iops) / 2), Max: most };

  for (const [at, { queueDepth }] of Object.entries(points)) {
    await test({
      description: `${name}, writes before ${at}`,
      ...writes,
      ...asItIs,
      runTime: timeOn(target, '1h', '2m'),
      discardResults: true,
    });
    await test({
      description: `${name}, ${at} point`,
      ...{ ...mix, ...asItIs, queueDepth, fitted: ['queueDepth'], runTime: timeOn(target, '10m', '2m') },
      answer: {
        question: `${name}: operating points`,
        axis: 'Point',
        at,
        figures: ['IOPS Total', 'Measured QD', 'Avg Latency Total', 'p99.9', 'Max Latency Total'],
        chart: 'latencies',
      },
    });
  }
}
