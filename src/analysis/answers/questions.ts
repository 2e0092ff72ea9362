// The questions that a cohort's recipes ask, with the tests that answer each.
import type { Answer } from '../../model/results/answer.js';
import type { FigureName } from '../../model/results/columns.js';
import { type Drive, groupBy, type Measurement } from '../cohort/cohort.js';
import { senseOf } from '../figures/metrics.js';

export interface Point {
  drive: Drive;
  test: Measurement;
  at: number | string;
  line: string;
}

export interface Question extends Pick<Answer, 'question' | 'figures' | 'axis' | 'chart' | 'enough'> {
  points: Point[];
  /** Numbers rise, and labels stand as they first came. */
  places: (number | string)[];
  lines: string[];
}

const NEAR_BEST = 1.1;

export function questionsOf(drives: readonly Drive[], hidden: ReadonlySet<string>): Question[] {
  const points = drives.flatMap((drive) =>
    [...drive.tests.values()].flatMap((test): Point | [] =>
      test.answer
        ? { drive, test, at: test.answer.at ?? test.description, line: test.answer.line ?? '' }
        : [],
    ),
  );
  return [...groupBy(points, ({ test }) => test.answer!.question).values()].flatMap((own) => {
    const named = new Set(own.flatMap(({ test }) => test.answer!.figures));
    const figures = [...named].filter((name) => !hidden.has(name));
    const places = [...new Set(own.map(({ at }) => at))];
    if (places.every((at) => typeof at === 'number')) places.sort((a, b) => a - b);
    const lines = [...new Set(own.map(({ line }) => line))];
    return figures.length > 0 ? { ...own[0]!.test.answer!, figures, points: own, places, lines } : [];
  });
}

/** The first of its figures that half of the drives have, so that an estimate stands in where nothing was counted. */
export function leadingFigure({ figures }: Question, points: readonly Point[]): FigureName {
  const having = (name: FigureName): number =>
    new Set(points.filter(({ test }) => test.figures[name] !== undefined).map(({ drive }) => drive)).size;
  const drives = new Set(points.map(({ drive }) => drive)).size;
  return figures.find((name) => 2 * having(name) >= drives) ?? figures[0]!;
}

/** In percent, from the same drive's first line at the same place. */
export function differenceOf(
  { points, lines }: Question,
  point: Point,
  figure: FigureName,
): number | undefined {
  const first = points.find(
    ({ drive, at, line }) => drive === point.drive && at === point.at && line === lines[0],
  );
  const [from, to] = [first?.test.figures[figure], point.test.figures[figure]];
  return first === point || !from || to === undefined ? undefined : 100 * (to / from - 1);
}

/** The first place on a drive's first line at which the first figure comes near its best. */
export function enoughFor(
  { points, lines, figures: [figure] }: Question,
  drive: Drive,
): number | string | undefined {
  const own = points.filter(
    (each) => each.drive === drive && each.line === lines[0] && each.test.figures[figure!],
  );
  const merit = ({ test }: Point): number => test.figures[figure!]! ** (senseOf(figure!) ?? 1);
  const best = Math.max(...own.map(merit));
  return own.find((point) => NEAR_BEST * merit(point) >= best)?.at;
}
