// A chart part, as ECMA-376 Part 1, 21.2 defines it. Excel refuses a file whose elements are out of the schema's order.
import { letters } from '../../analysis/names.js';
import type { Chart } from '../document.js';
import { SERIES_COLORS } from '../palette.js';
import { escapeMarkup } from '../writers/markup.js';

export const CHARTS_SHEET = 'Charts';
export const CHART_NAMESPACE = 'http://schemas.openxmlformats.org/drawingml/2006/chart';
export const DRAWING_NAMESPACE = 'http://schemas.openxmlformats.org/drawingml/2006/main';

export interface AnchoredChart extends Chart {
  /** The row of its series' names on the sheet of charts. */
  headerRow: number;
  /** Its top left cell, and the one beyond its bottom right, from 0. */
  from: [column: number, row: number];
  to: [column: number, row: number];
}

/** Text for a cell or a copy of one. `_x0041_` needs care: Excel would read it as "A". */
export const sheetText = (text: string): string =>
  escapeMarkup(text).replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_');

const MOST_MARKED_POINTS = 30;
const [X_AXIS, Y_AXIS] = [1001, 1002];
const MOST_TITLE_CHARACTERS = 250;

/** Elements that hold nothing but a value, in the order given. */
const settings = (values: Record<string, string | number | undefined>): string =>
  Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : `<c:${name} val="${value}"/>`))
    .join('');
const element = (name: string, ...content: string[]): string => `<c:${name}>${content.join('')}</c:${name}>`;
const solid = (rgb: string): string => `<a:solidFill><a:srgbClr val="${rgb}"/></a:solidFill>`;
const line = (rgb: string, width = 9525): string => `<a:ln w="${width}">${solid(rgb)}</a:ln>`;
const numberFormat = (code: string): string => `<c:numFmt formatCode="${code}" sourceLinked="0"/>`;

function title(text: string, size: number, bold: 0 | 1): string {
  const run = `<a:r><a:rPr lang="en-US" sz="${size}" b="${bold}"/><a:t>${escapeMarkup(text.slice(0, MOST_TITLE_CHARACTERS))}</a:t></a:r>`;
  return element(
    'title',
    element('tx', element('rich', `<a:bodyPr/><a:p>${run}</a:p>`)),
    settings({ overlay: 0 }),
  );
}

/** Cells down one column, with a copy of their values for viewers that do not read the sheet. */
function reference(
  type: 'str' | 'num',
  column: number,
  row: number,
  values: readonly (string | number | undefined)[],
): string {
  const cell = (offset: number): string => `$${letters(column)}$${row + offset}`;
  const range = values.length > 1 ? `${cell(0)}:${cell(values.length - 1)}` : cell(0);
  const points = values.map((value, index) =>
    value === undefined ? '' : `<c:pt idx="${index}"><c:v>${sheetText(String(value))}</c:v></c:pt>`,
  );
  const cache = element(`${type}Cache`, settings({ ptCount: values.length }), ...points);
  return element(`${type}Ref`, element('f', `${CHARTS_SHEET}!${range}`), cache);
}

const VALUE_LABELS = element(
  'dLbls',
  numberFormat('#,##0.0'),
  settings({
    showLegendKey: 0,
    showVal: 1,
    showCatName: 0,
    showSerName: 0,
    showPercent: 0,
    showBubbleSize: 0,
  }),
);

function seriesXml({ kind, xs, series, headerRow, colors = [] }: AnchoredChart, index: number): string {
  const { name, values, place } = series[index]!;
  const color = SERIES_COLORS[place % SERIES_COLORS.length]!;
  const head =
    settings({ idx: index, order: index }) + element('tx', reference('str', index + 1, headerRow, [name]));
  const numeric = kind === 'lines';
  const data =
    element(numeric ? 'xVal' : 'cat', reference(numeric ? 'num' : 'str', 0, headerRow + 1, xs)) +
    element(numeric ? 'yVal' : 'val', reference('num', index + 1, headerRow + 1, values));
  if (kind === 'ranking' || kind === 'columns') {
    const upright = settings({ invertIfNegative: 0 });
    const bars = colors.map((rgb, idx) =>
      element('dPt', settings({ idx }), upright, element('spPr', solid(rgb))),
    );
    return element(
      'ser',
      head,
      element('spPr', solid(color)),
      upright,
      ...bars,
      kind === 'ranking' ? VALUE_LABELS : '',
      data,
    );
  }
  const symbol =
    values.filter((value) => value !== undefined).length > MOST_MARKED_POINTS ? 'none' : 'circle';
  const marker = element('marker', settings({ symbol, size: 5 }), element('spPr', solid(color), line(color)));
  return element('ser', head, element('spPr', line(color, 22_225)), marker, data, settings({ smooth: 0 }));
}

interface Axis {
  type: 'catAx' | 'valAx';
  id: number;
  position: 'b' | 'l';
  scaling: Record<string, string | number | undefined>;
  title?: string;
  format?: string;
  /** Where it meets the other axis, and what else follows that in the schema. */
  rest: Record<string, string | number>;
}

function axisXml({ type, id, position, scaling, title: text, format = 'General', rest }: Axis): string {
  return element(
    type,
    settings({ axId: id }),
    element('scaling', settings(scaling)),
    settings({ delete: 0, axPos: position }),
    id === Y_AXIS ? element('majorGridlines', element('spPr', line('E3E7EB'))) : '',
    text ? title(text, 900, 0) : '',
    numberFormat(format),
    settings({ majorTickMark: 'out', minorTickMark: 'none', tickLblPos: 'low' }),
    element('spPr', line('A9B1B9')),
    settings({ crossAx: id === X_AXIS ? Y_AXIS : X_AXIS, ...rest }),
  );
}

/** Where a log scale starts. Excel would start at 1, and draw the smaller bars downwards. */
function logFloor(values: readonly number[]): number {
  const positive = values.filter((value) => value > 0);
  return positive.length > 0 ? Number(`1e${Math.ceil(Math.log10(Math.min(...positive))) - 1}`) : 1;
}

function axesXml({ kind, xs, series, logarithmic, xLogarithmic, xTitle, yTitle }: AnchoredChart): string {
  const values = series.flatMap((each) => each.values).filter((value) => value !== undefined);
  const [floor, xFloor] = [logarithmic ? logFloor(values) : 0, xLogarithmic ? logFloor(xs.map(Number)) : 0];
  const ranking = kind === 'ranking';
  const x: Axis =
    kind === 'lines'
      ? {
          type: 'valAx',
          id: X_AXIS,
          position: 'b',
          scaling: { logBase: xLogarithmic ? 10 : undefined, orientation: 'minMax', min: xFloor },
          title: xTitle,
          rest: { crosses: 'min', crossBetween: 'midCat' },
        }
      : {
          type: 'catAx',
          id: X_AXIS,
          position: ranking ? 'l' : 'b',
          scaling: { orientation: ranking ? 'maxMin' : 'minMax' },
          title: kind === 'curves' ? xTitle : undefined,
          // Left to itself, Excel drops every other name from a long ranking.
          rest: { crossesAt: floor, tickLblSkip: 1 },
        };
  const y: Axis = {
    type: 'valAx',
    id: Y_AXIS,
    position: ranking ? 'b' : 'l',
    scaling: {
      logBase: logarithmic ? 10 : undefined,
      orientation: 'minMax',
      min: Math.min(...values) < 0 ? undefined : floor,
    },
    title: ranking ? undefined : yTitle,
    format: !logarithmic && Math.max(...values) >= 1000 ? '#,##0' : undefined,
    rest:
      kind === 'lines'
        ? { crosses: 'min', crossBetween: 'midCat' }
        : { crosses: 'autoZero', crossBetween: 'between' },
  };
  return axisXml(x) + axisXml(y);
}

function plotXml(chart: AnchoredChart): string {
  const series = chart.series.map((_, index) => seriesXml(chart, index)).join('');
  const axisIds = settings({ axId: X_AXIS }) + settings({ axId: Y_AXIS });
  if (chart.kind === 'lines')
    return element('scatterChart', settings({ scatterStyle: 'lineMarker', varyColors: 0 }), series, axisIds);
  if (chart.kind === 'curves')
    return element(
      'lineChart',
      settings({ grouping: 'standard', varyColors: 0 }),
      series,
      settings({ marker: 1 }),
      axisIds,
    );
  const bars = settings({
    barDir: chart.kind === 'ranking' ? 'bar' : 'col',
    grouping: 'clustered',
    varyColors: 0,
  });
  return element('barChart', bars, series, settings({ gapWidth: 60 }), axisIds);
}

const SMALL_TEXT = element(
  'txPr',
  '<a:bodyPr/><a:lstStyle/><a:p><a:pPr><a:defRPr sz="900"/></a:pPr><a:endParaRPr lang="en-US"/></a:p>',
);

export function chartXml(chart: AnchoredChart): string {
  const body = element(
    'chart',
    title(chart.title, 1100, 1),
    settings({ autoTitleDeleted: 0 }),
    element('plotArea', '<c:layout/>', plotXml(chart), axesXml(chart)),
    chart.kind === 'ranking' && chart.series.length === 1
      ? ''
      : element('legend', settings({ legendPos: 'b', overlay: 0 })),
    settings({ plotVisOnly: 1, dispBlanksAs: chart.kind === 'lines' ? 'span' : 'gap' }),
  );
  const frame = element('spPr', solid('FFFFFF'), line('D9DEE3'));
  return `<c:chartSpace xmlns:c="${CHART_NAMESPACE}" xmlns:a="${DRAWING_NAMESPACE}">${settings({ roundedCorners: 0 })}${body}${frame}${SMALL_TEXT}</c:chartSpace>`;
}
