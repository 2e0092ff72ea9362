// Bars are plain markup, which wraps, prints and needs no script. The browser draws the lines.
import type { Chart, Document } from '../document.js';
import { SERIES_COLORS } from '../palette.js';
import { formatNumber } from '../tables/table.js';
import { escapeMarkup } from '../writers/markup.js';

const isPlotted = ({ kind }: Chart): boolean => kind === 'curves' || kind === 'lines';

export function plottedCharts({ sections }: Document): Chart[] {
  return sections.flatMap(({ charts = [] }) => charts.filter(isPlotted));
}

/** Where a value lies along its track, in percent. */
function scaleOf({ series, logarithmic }: Chart): (value: number) => number {
  const values = series.flatMap((each) => each.values.filter((value) => value !== undefined));
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (logarithmic && least > 0)
    return (value) => (value > 0 ? (100 * Math.log((3 * value) / least)) / Math.log((3 * most) / least) : 0);
  const [low, high] = [Math.min(0, least), Math.max(0, most)];
  return (value) => (100 * (value - low)) / (high - low || 1);
}

function barsMarkup(chart: Chart): string {
  const { xs, series, colors } = chart;
  const scale = scaleOf(chart);
  const colorOf = (place: number): string => SERIES_COLORS[place % SERIES_COLORS.length]!;
  const groups = xs.map((x, index) => {
    const bars = series.map(({ name, place, values: { [index]: value } }) => {
      if (value === undefined) return '';
      const [from, to] = [scale(0), scale(value)].sort((a, b) => a - b) as [number, number];
      const style = `margin-left:${from.toFixed(1)}%;width:${(to - from).toFixed(1)}%;background:#${colors?.[index] ?? colorOf(place)}`;
      return `<span class="track" title="${escapeMarkup(name)}"><span class="bar" style="${style}"></span></span><span>${formatNumber(value)}</span>`;
    });
    return `<span>${escapeMarkup(String(x))}</span><span class="group">${bars.join('')}</span>`;
  });
  const keys = series.map(
    ({ name, place }) => `<span><i style="background:#${colorOf(place)}"></i>${escapeMarkup(name)}</span>`,
  );
  const legend = series.length > 1 ? `<p class="legend">${keys.join('')}</p>` : '';
  return `${legend}<div class="groups${series.length > 1 ? ' thin' : ''}">${groups.join('')}</div>`;
}

export function chartMarkup(chart: Chart): string {
  if (isPlotted(chart)) return '<div class="plot"></div>';
  const unit =
    chart.kind === 'columns'
      ? ` <small>${escapeMarkup(chart.yTitle)}${chart.logarithmic ? ', log scale' : ''}</small>`
      : '';
  return `<figure><h3>${escapeMarkup(chart.title)}${unit}</h3>${barsMarkup(chart)}</figure>`;
}
