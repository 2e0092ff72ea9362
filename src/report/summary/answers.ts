import {
  differenceOf,
  enoughFor,
  leadingFigure,
  type Point,
  type Question,
} from '../../analysis/answers/questions.js';
import { figureTitle } from '../../analysis/figures/key-metrics.js';
import type { Line, Section } from '../document.js';
import { type Column, columnsOf, filled, type Row, type Table } from '../tables/table.js';
import { answerCharts } from './answer-charts.js';
import type { Charted } from './charted.js';

/** Beyond this, each drive gets a column of the leading figure. The table `Answers` has the rest. */
const MOST_ROWS = 18;

const placeCells = ({ at, line }: Pick<Point, 'at' | 'line'>): Row['cells'] => ({
  At: at.toLocaleString('en-US'),
  Line: line,
});
const placeColumns = ({ axis = 'Test', lines }: Question): Column[] => [
  { name: 'At', kind: 'text', title: axis },
  { name: 'Line', kind: 'text', title: lines.length > 1 ? 'Way' : undefined },
];

function rowForEachTest(question: Question, drives: readonly Charted[]): Table {
  const { figures, points, places, lines } = question;
  const order = ({ at, line }: Point): number => places.indexOf(at) * lines.length + lines.indexOf(line);
  const rows = drives.flatMap(({ drive, name }) =>
    points
      .filter((point) => point.drive === drive)
      .sort((a, b) => order(a) - order(b))
      .map((point) => {
        const values = figures.flatMap((figure) => [
          [figure, point.test.figures[figure]],
          [`${figure} difference`, differenceOf(question, point, figure)],
        ]);
        return {
          cells: {
            Drive: drives.length > 1 ? name : '',
            ...placeCells(point),
            ...(Object.fromEntries(values) as Row['cells']),
          },
        };
      }),
  );
  const columns = figures.flatMap((name): Column[] => [
    { name, kind: 'figure', title: figureTitle(name) },
    { name: `${name} difference`, kind: 'change', title: `Against ${lines[0]}` },
  ]);
  return filled({
    name: 'Answer',
    columns: [...columnsOf({ Drive: 'text' }), ...placeColumns(question), ...columns],
    rows: () => rows,
  });
}

function columnForEachDrive(question: Question, drives: readonly Charted[]): Table {
  const { points, places, lines } = question;
  const figure = leadingFigure(question, points);
  const rows = places.flatMap((at) =>
    lines.flatMap((line) => {
      const own = points.filter((point) => point.at === at && point.line === line);
      const values = drives.map(({ drive, place }) => [
        place,
        own.find((point) => point.drive === drive)?.test.figures[figure],
      ]);
      return own.length > 0
        ? { cells: { ...placeCells({ at, line }), ...(Object.fromEntries(values) as Row['cells']) } }
        : [];
    }),
  );
  const columns = drives.map(({ name, place }): Column => ({
    name: String(place),
    kind: 'figure',
    title: name,
  }));
  return filled({ name: 'Answer', columns: [...placeColumns(question), ...columns], rows: () => rows });
}

function enoughLines(question: Question, drives: readonly Charted[]): Line[] {
  const places = drives.flatMap(({ drive, name }) => {
    const at = enoughFor(question, drive)?.toLocaleString('en-US');
    return at === undefined ? [] : drives.length > 1 ? `${at} for ${name}` : at;
  });
  return question.enough && places.length > 0 ? [{ text: `${question.enough}: ${places.join('; ')}.` }] : [];
}

export function answerSection(question: Question, charted: readonly Charted[]): Section {
  const drives = charted.filter(({ drive }) => question.points.some((point) => point.drive === drive));
  const long = rowForEachTest(question, drives);
  const wide = drives.length > 1 && [...long.rows()].length > MOST_ROWS;
  const shown = wide ? ` (${figureTitle(leadingFigure(question, question.points))})` : '';
  const absent = question.figures.filter((name) =>
    question.points.every(({ test }) => test.figures[name] === undefined),
  );
  return {
    title: question.question + shown,
    titled: true,
    lines: enoughLines(question, drives),
    table: wide ? columnForEachDrive(question, drives) : long,
    footnote:
      absent.length > 0 ? `Not found or not known here: ${absent.map(figureTitle).join(', ')}.` : undefined,
    charts: drives.length > 0 ? answerCharts(question, drives) : [],
  };
}
