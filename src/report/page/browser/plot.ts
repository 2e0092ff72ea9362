import type Plot from 'uplot';
import { element, figureWithTitle, number } from './elements.js';
import type { Look } from './state.js';

/** The library is a script of its own in the page. */
declare const uPlot: typeof Plot;

export interface Points {
  xs: number[];
  ys: (number | null)[];
}

export type Line = Points & Look & { label: string };

interface Axis {
  label: string;
  log?: boolean;
  /** Its values are shares of a whole. */
  share?: boolean;
  format?: (value: number) => string;
  ticks?: number[];
}

interface Chart {
  title: string;
  hint?: string;
  x: Axis;
  y: Axis;
  lines: Line[];
  shaded?: [number, number];
}

const HEIGHT = 260;
const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 4 });

const tickText = (value: number): string =>
  value < 10_000 ? String(Number(value.toPrecision(4))) : compact.format(value);

function axisOf({ label, log, format = tickText, ticks }: Axis, size: number): Plot.Axis {
  return {
    label,
    size,
    stroke: '#5b6570',
    font: '12px system-ui, sans-serif',
    labelFont: '12px system-ui, sans-serif',
    labelSize: 18,
    grid: { stroke: '#edf0f3', width: 1 },
    ticks: { show: false },
    values: (_, splits) => splits.map((value) => (value === null ? '' : format(value))),
    ...(ticks && { splits: () => ticks }),
    ...(log && { splits: (_, __, min, max) => ticks ?? logTicks(min, max), filter: (_, splits) => splits }),
  };
}

/** Powers of ten, with twos and fives between them where there is room. */
function logTicks(min: number, max: number, steps = max / min > 2000 ? [1] : [1, 2, 5]): number[] {
  const ticks = [];
  for (let power = Math.floor(Math.log10(min)); 10 ** power <= max * 1.001; power++)
    ticks.push(...steps.map((step) => Number(`${step}e${power}`)));
  return ticks.filter((tick) => tick >= min * 0.999 && tick <= max * 1.001);
}

function logRange(_: Plot, min: number, max: number): Plot.Range.MinMax {
  if (!(min > 0)) return [1, 10];
  const ticks = logTicks(min / 10, max * 10, [1, 2, 5]);
  return [ticks.findLast((tick) => tick < min)!, ticks.find((tick) => tick > max)!];
}

function shadeWindow({ ctx, bbox, valToPos }: Plot, [from, to]: [number, number]): void {
  const [left, right] = [valToPos(from, 'x', true), valToPos(to, 'x', true)];
  ctx.save();
  ctx.fillStyle = '#0072b21f';
  ctx.fillRect(left, bbox.top, right - left, bbox.height);
  ctx.restore();
}

function seriesOf({ label, color, dash, xs }: Line, format: (value: number) => string): Plot.Series {
  return {
    label,
    stroke: color,
    dash,
    width: 2,
    spanGaps: true,
    points: { show: xs.length <= 30, size: 6, fill: color },
    value: (_, value) => (value === null ? '' : format(value)),
  };
}

/** Adds a line chart. A line with nothing to draw is left out. */
export function addPlot(parent: HTMLElement, { title, hint, x, y, lines, shaded }: Chart): void {
  const drawn = lines
    .map((line) => ({ ...line, ys: line.ys.map((value) => (y.log && !((value ?? 0) > 0) ? null : value)) }))
    .filter(({ ys }) => ys.some((value) => value !== null));
  if (drawn.length === 0) return;
  const holder = parent.appendChild(
    figureWithTitle(title, hint && element('p', { className: 'hint' }, hint)),
  );
  const { ticks } = x;
  const xRange: Plot.Scale.Range = ticks ? () => [ticks[0]! / 1.2, ticks.at(-1)! * 1.2] : logRange;
  const evenRange: Plot.Scale.Range = (_, __, max) =>
    ticks ? [ticks[0]! - 0.3, ticks.at(-1)! + 0.3] : [0, max];
  const options: Plot.Options = {
    width: holder.clientWidth,
    height: HEIGHT,
    padding: [10, 20, 0, 0],
    scales: {
      x: x.log ? { time: false, distr: 3, range: xRange } : { time: false, range: evenRange },
      y: y.log
        ? { distr: 3, range: y.share ? (_, min) => [Math.min(min, 0.1) / 2, 1] : logRange }
        : { range: (_, __, max) => [0, max * 1.08 || 1] },
    },
    axes: [axisOf(x, 28), axisOf(y, y.format ? 84 : 52)],
    series: [
      {
        label: ' ',
        value: (_, value) => (value === null ? '' : `${x.label}: ${(x.format ?? number)(value)}`),
      },
      ...drawn.map((line) => seriesOf(line, y.format ?? number)),
    ],
    legend: { markers: { width: 0, fill: (_, index) => drawn[index - 1]?.color ?? '' } },
    cursor: { drag: { x: false }, focus: { prox: 20 } },
    hooks: { drawClear: shaded ? [(plot) => shadeWindow(plot, shaded)] : [] },
  };
  const plot = new uPlot(options, uPlot.join(drawn.map(({ xs, ys }) => [xs, ys])), holder);
  const fit = (): void => plot.setSize({ width: holder.clientWidth, height: HEIGHT });
  const watcher = new ResizeObserver(fit);
  watcher.observe(holder);
  holder.addEventListener('discard', () => {
    watcher.disconnect();
    plot.destroy();
  });
}
