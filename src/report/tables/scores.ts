import type { Analysis } from '../../analysis/analysis.js';
import { type Drive, figureOf, groupBy } from '../../analysis/cohort/cohort.js';
import { medianOf } from '../../analysis/models/models.js';
import { intervalOf, type Placed } from '../../analysis/scores/places.js';
import type { Score, Term } from '../../analysis/scores/policy.js';
import { hasFigure, ownTerms, weightOf, withinNoise } from '../../analysis/scores/relative-score.js';
import { type Column, columnsOf, type Row, type Table } from './table.js';

export const scoreColumn = ({ policy }: Score): Column => ({ name: `${policy.name} Score`, kind: 'tenths' });

function placeCells(placed: Placed): Row['cells'] {
  const [low, high] = intervalOf(placed) ?? [];
  return {
    'Display Name': placed.name,
    'Relative Score': placed.score,
    'Relative Score Low': low,
    'Relative Score High': high,
    Rank: placed.rank,
    Outcome: placed.outcome,
    Verdict: placed.verdict,
  };
}

/** Each score of a run, or its median over a model's runs. */
export function standingCells({ scores }: Analysis, placed: Placed): Row['cells'] {
  const values = scores.map(
    (score) => [scoreColumn(score).name, medianOf(placed.runs.map((run) => score.values.get(run)))] as const,
  );
  return { ...Object.fromEntries(values), ...placeCells(placed) };
}

export function finalScores(analysis: Analysis): Table {
  return {
    name: 'Final Scores',
    columns: [
      { name: 'Display Name', kind: 'text' },
      ...analysis.scores.map(scoreColumn),
      ...columnsOf({
        'Relative Score Low': 'tenths',
        'Relative Score High': 'tenths',
        Rank: 'plain',
        Verdict: 'prose',
      }),
    ],
    rows: () => analysis.standings.map((standing) => ({ cells: standingCells(analysis, standing) })),
  };
}

/** Says of each ranked drive whether it is the best in this term, within noise of the best, or behind. */
function versusBest({ values }: Score, { test, metric, rate }: Term): (drive: Drive) => string {
  const rated = (drive: Drive): number => rate(figureOf(drive, test, metric)!);
  const margin = (drive: Drive): number | undefined => drive.tests.get(test.key)?.margins[metric];
  const drives = [...values.keys()].filter((drive) => hasFigure(drive, test, metric));
  const best = drives.reduce((top, drive) => (rated(drive) > rated(top) ? drive : top), drives[0]!);
  const level = drives.filter((drive) => withinNoise(rated(best), rated(drive), margin(best), margin(drive)));
  return (drive) => (level.includes(drive) ? (level.length > 1 ? 'tie' : 'best') : 'behind');
}

const shareName = ({ policy }: Score): string =>
  `${policy.name} ${policy.method === 'scaled' ? 'Points' : 'Factor'}`;

/** What brings the factors of a drive that lacks some figures to its score. */
function gapRow(drive: Drive, scores: readonly Score[]): Row[] {
  const cells = scores.flatMap((score) => {
    const [value, own] = [score.values.get(drive), ownTerms(drive, score.terms)];
    if (value === undefined || score.policy.method === 'scaled' || own.length === score.terms.length)
      return [];
    const product = own.reduce(
      (total, { test, metric, weight, rate }) => total * rate(figureOf(drive, test, metric)!) ** weight,
      100,
    );
    return [
      [`${score.policy.name} Weight`, 1 - weightOf(own)],
      [shareName(score), value / product],
    ] as const;
  });
  if (cells.length === 0) return [];
  return [{ cells: { 'Display Name': drive.name, Metric: 'Not measured', ...Object.fromEntries(cells) } }];
}

/** A row for each drive and scored figure. A scaled score is the sum of its points; a relative one, 100 times the product of its factors. */
export function scoreDetails({ drives, tests, scores, relative, hidden }: Analysis): Table {
  const used = scores.filter(({ terms }) => terms.length > 0);
  const uses = used.flatMap((score) =>
    score.terms.map((term) => ({
      score,
      term,
      names: { weight: `${score.policy.name} Weight`, share: shareName(score) },
      place: score === relative ? versusBest(score, term) : undefined,
    })),
  );
  const byTest = groupBy(uses, ({ term }) => term.test);
  const figures = tests.flatMap((test) => [
    ...groupBy(byTest.get(test) ?? [], ({ term }) => term.metric).values(),
  ]);

  function rowOf(drive: Drive, own: typeof uses): Row {
    const { test, metric } = own[0]!.term;
    const value = figureOf(drive, test, metric)!;
    const cells: Row['cells'] = {
      'Display Name': drive.name,
      'Test Description': test.description,
      Metric: metric,
      Value: hidden.has(metric) ? undefined : value,
    };
    for (const { score, term, names, place } of own) {
      const [rated, scaled] = [term.rate(value), score.policy.method === 'scaled'];
      cells[scaled ? 'Scaled' : 'Ratio'] ??= rated;
      cells[names.weight] = term.weight;
      cells[names.share] = scaled ? term.weight * rated : rated ** term.weight;
      cells['Versus Best'] ??= place?.(drive);
    }
    return { cells };
  }
  return {
    name: 'Score Details',
    columns: [
      ...columnsOf({
        'Display Name': 'text',
        'Test Description': 'text',
        Metric: 'text',
        Value: 'milliseconds',
        Scaled: 'tenths',
        Ratio: 'milliseconds',
        'Versus Best': 'text',
      }),
      ...used.flatMap((score) =>
        columnsOf({ [`${score.policy.name} Weight`]: 'fraction', [shareName(score)]: 'fraction' }),
      ),
    ],
    *rows() {
      for (const drive of drives) {
        for (const all of figures) {
          const own = all.filter(
            ({ score, term }) =>
              score.values.has(drive) &&
              (score.policy.method === 'scaled' || hasFigure(drive, term.test, term.metric)),
          );
          if (own.length > 0) yield rowOf(drive, own);
        }
        yield* gapRow(drive, used);
      }
    },
  };
}
