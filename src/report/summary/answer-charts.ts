import { binMilliseconds } from '../../analysis/answers/drawn.js';
import { leadingFigure, type Point, type Question } from '../../analysis/answers/questions.js';
import { figureTitle } from '../../analysis/figures/key-metrics.js';
import { sumOf } from '../../model/sum.js';
import type { Chart } from '../document.js';
import type { Charted } from './charted.js';

type Drawing = Pick<Chart, 'kind' | 'xTitle' | 'yTitle' | 'xs' | 'logarithmic' | 'xLogarithmic'> & {
  values(points: readonly Point[]): (number | undefined)[];
};

const COURSE_POINTS = 100;

function figureDrawing(question: Question, all: readonly Point[]): Drawing {
  const { axis = 'Test' } = question;
  const figure = leadingFigure(question, all);
  const places = question.places.filter((place) => all.some(({ at }) => at === place));
  return {
    kind: places.length > 1 && places.every((at) => typeof at === 'number') ? 'curves' : 'columns',
    xTitle: axis,
    yTitle: figureTitle(figure),
    logarithmic: /Percentile/.test(figure),
    xs: places.map((at) => at.toLocaleString('en-US')),
    values: (points) => places.map((place) => points.find(({ at }) => at === place)?.test.figures[figure]),
  };
}

/** The tests one after another, against what they moved, which drives of any speed and size have in common. */
function courseDrawing(groups: readonly (readonly Point[])[]): Drawing {
  const partsOf = (points: readonly Point[]): { share: number; megabytesPerSecond: number }[] =>
    points.flatMap(({ test }) => {
      const { shares = [], seconds = 1, bytesPerShare = 0 } = test.drawn?.course ?? {};
      return shares.map((share) => ({ share, megabytesPerSecond: (share * bytesPerShare) / seconds / 1e6 }));
    });
  const most = Math.max(...groups.map((points) => sumOf(partsOf(points), ({ share }) => share)));
  const xs = Array.from({ length: COURSE_POINTS }, (_, index) => (most * (index + 0.5)) / COURSE_POINTS);
  return {
    ...{
      kind: 'lines',
      xTitle: 'Capacities written',
      yTitle: 'MB/s',
      xs: xs.map((x) => Number(x.toPrecision(4))),
    },
    values(points) {
      let total = 0;
      const ends = partsOf(points).map((part) => ({ ...part, end: (total += part.share) }));
      return xs.map((x) => ends.find(({ end }) => end >= x)?.megabytesPerSecond);
    },
  };
}

function latencyDrawing(all: readonly Point[]): Drawing {
  const used = all.flatMap(({ test }) => [...(test.drawn?.latencies?.keys() ?? [])]);
  const [first, last] = [Math.min(...used) - 1, Math.max(...used) + 1];
  const bins = Array.from({ length: used.length && last - first + 1 }, (_, index) => first + index);
  return {
    ...{ kind: 'lines', xTitle: 'Latency (ms)', yTitle: 'Percent of I/Os', xLogarithmic: true },
    xs: bins.map(binMilliseconds),
    values: ([point]) =>
      bins.map((bin) => point?.test.drawn?.latencies && (point.test.drawn.latencies.get(bin) ?? 0)),
  };
}

/** One drive's lines share a chart. Several drives get a chart for each line. */
export function answerCharts(question: Question, drives: readonly Charted[]): Chart[] {
  const { chart = 'figure' } = question;
  const lineOf = ({ at, line }: Point): string => (chart === 'latencies' ? `${at} ${line}`.trim() : line);
  const all = question.points.filter((point) => drives.some(({ drive }) => drive === point.drive));
  const lines = [...new Set(all.map(lineOf))];
  const pointsOf = ({ drive }: Charted, line: string): Point[] =>
    all.filter((point) => point.drive === drive && lineOf(point) === line);
  const [only, another] = drives;
  const sets = another
    ? lines.map((line) => ({
        line,
        series: drives.map((each) => ({ ...each, points: pointsOf(each, line) })),
      }))
    : [
        {
          line: '',
          series: lines.map((line, place) => ({
            name: line || only!.name,
            place,
            points: pointsOf(only!, line),
          })),
        },
      ];
  return sets.map(({ line, series }) => {
    const groups = series.map(({ points }) => points);
    const { values, ...drawing } =
      chart === 'figure'
        ? figureDrawing(question, groups.flat())
        : chart === 'course'
          ? courseDrawing(groups)
          : latencyDrawing(groups.flat());
    return {
      ...drawing,
      title: line ? `${question.question}: ${line}` : question.question,
      series: series.flatMap(({ name, place, points }) =>
        points.length > 0 ? { name, place, values: values(points) } : [],
      ),
    };
  });
}
