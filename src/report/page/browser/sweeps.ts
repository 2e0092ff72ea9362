import type { FigureName } from '../../../model/results/columns.js';
import type { SweepAxis } from '../data.js';
import { addGrid, choice, section } from './elements.js';
import { addPlot, type Line } from './plot.js';
import { data, driveLook, figure, shownDrives } from './state.js';

const RATES: Record<string, FigureName> = { IOPS: 'IOPS Total', 'MB/s': 'MB/sec Total' };
const LATENCIES: Record<string, FigureName> = {
  Mean: 'Avg Latency Total',
  Median: '50th Percentile Total',
  '99%': '2-nines Percentile Total',
  '99.9%': '3-nines Percentile Total',
  '99.999%': '5-nines Percentile Total',
};

const sizeText = (kib: number): string =>
  kib >= 1024 ? `${kib / 1024}M` : kib >= 1 ? `${kib}K` : `${kib * 1024}`;

const AXES = {
  depth: { label: 'Queue depth', format: String },
  size: { label: 'Block size', format: sizeText },
};

/** Rate and latency against `depth` or `size`, if any tests differ in that alone. */
export function sweepSection(axis: SweepAxis): (() => void) | undefined {
  const sweeps = data.sweeps[axis];
  if (sweeps.length === 0) return undefined;
  const load = choice(
    'Load',
    sweeps.map(({ label }) => label),
  );
  const rate = choice('Rate', Object.keys(RATES));
  const latency = choice('Latency', Object.keys(LATENCIES), 2);
  return section(axis, `Against ${AXES[axis].label.toLowerCase()}`, [load, rate, latency], (body) => {
    const { label, xs, tests } = sweeps[load.index]!;
    const [rateName, rateMetric] = Object.entries(RATES)[rate.index]!;
    const [latencyName, latencyMetric] = Object.entries(LATENCIES)[latency.index]!;
    const x = { ...AXES[axis], log: true, ticks: xs };
    const lines = (metric: FigureName): Line[] =>
      shownDrives().map((drive) => ({
        ...driveLook(drive),
        xs,
        ys: tests.map((test) => figure(drive.results[test], metric)),
      }));
    const grid = addGrid(body);
    addPlot(grid, { title: `${rateName}: ${label}`, x, y: { label: rateName }, lines: lines(rateMetric) });
    addPlot(grid, {
      title: `${latencyName} latency: ${label}`,
      x,
      y: { label: 'ms', log: true },
      lines: lines(latencyMetric),
    });
  });
}
