import { mean, sum } from 'simple-statistics';
import type { Drive } from '../cohort/cohort.js';
import { moderated, studentDeviations, type Variance, varianceWithin, Z_95 } from '../figures/spread.js';
import { counted, ratioText } from '../names.js';
import { outcomeOfAll } from '../outcome/outcome.js';
import { assignRanks, type Placed, placeText } from '../scores/places.js';
import type { Standing } from '../scores/ranking.js';
import { medianOf, type Model, type Unit } from './models.js';
import type { Oddity } from './odd-units.js';

/** A median of normal values is this many times as unsure as their mean. */
const MEDIAN_ERROR = Math.sqrt(Math.PI / 2);

export interface ScoredUnit {
  unit: Unit;
  score: number;
}

/** Its score is the median unit's. */
export interface ModelStanding extends Placed {
  model: Model;
  /** The units that have a score, worst first. */
  scored: ScoredUnit[];
  oddities: Oddity[];
}

type StandingOf = (run: Drive) => Standing;

export const oddUnitsOf = ({ oddities }: Pick<ModelStanding, 'oddities'>): Unit[] =>
  oddities.flatMap(({ units }) => (units.length === 1 ? units : []));

function standingOfModel(model: Model, oddities: Oddity[], standingOf: StandingOf): ModelStanding {
  const ofUnit = ({ runs }: Unit, valueOf: (run: Standing) => number | undefined): number | undefined =>
    medianOf(runs.map(standingOf).map(valueOf));
  const scored = model.units
    .flatMap((unit) => {
      const score = ofUnit(unit, (run) => run.score);
      return score === undefined ? [] : { unit, score };
    })
    .sort((a, b) => a.score - b.score);
  const parts = model.runs.map(standingOf).find(({ score }) => score !== undefined)?.parts ?? [];
  return {
    name: model.name,
    model,
    runs: model.runs,
    outcome: outcomeOfAll(model.runs.map((run) => standingOf(run).outcome)),
    score: medianOf(scored.map(({ score }) => score)),
    parts: parts.map((_, index) =>
      medianOf(scored.map(({ unit }) => ofUnit(unit, (run) => run.parts[index]))),
    ),
    scored,
    oddities,
    verdict: '',
  };
}

/** The widest of three doubts: between its units, between repeated runs of one, and within a run. */
function setMargins(standings: readonly ModelStanding[], standingOf: StandingOf): void {
  const logsOf = ({ runs }: Unit): number[] =>
    runs.flatMap((run) => standingOf(run).score ?? []).map(Math.log);
  const samples = standings.map((standing) => {
    // An odd unit is named. Left in here, it would make its model tie with every other.
    const odd = new Set(oddUnitsOf(standing));
    const sound = standing.scored.filter(({ unit }) => !odd.has(unit));
    const runs = (sound.length > 0 ? sound : standing.scored).map(({ unit }) => logsOf(unit));
    return { standing, runs, units: runs.map((logs) => mean(logs)) };
  });
  const allUnits = varianceWithin(samples.map(({ units }) => units));
  const allRuns = varianceWithin(samples.flatMap(({ runs }) => runs));
  const marginOf = ({ value, freedom }: Variance, count: number): number[] =>
    freedom > 0
      ? [(count > 2 ? MEDIAN_ERROR : 1) * studentDeviations(Z_95, freedom) * Math.sqrt(value / count)]
      : [];
  for (const { standing, runs, units } of samples) {
    if (standing.score === undefined) continue;
    const runCount = sum(runs.map(({ length }) => length));
    const within = medianOf(standing.runs.map((run) => standingOf(run).margin));
    const margins = [
      ...marginOf(moderated(varianceWithin([units]), allUnits), units.length),
      ...marginOf(moderated(varianceWithin(runs), allRuns), runCount),
      ...(within === undefined ? [] : [within / Math.sqrt(runCount)]),
    ];
    standing.margin = margins.length > 0 ? Math.max(...margins) : undefined;
  }
}

function verdictOf(
  standing: ModelStanding,
  all: readonly ModelStanding[],
  standingOf: StandingOf,
  alike: boolean,
): string {
  const { model, oddities, rank, runs } = standing;
  const having = (outcome: string): number =>
    model.units.filter((unit) => outcomeOfAll(unit.runs.map((run) => standingOf(run).outcome)) === outcome)
      .length;
  const [failed, incomplete, odd] = [having('fail'), having('incomplete'), oddUnitsOf(standing).length];
  const sentences = [
    rank === undefined ? 'Not ranked: no unit has a score' : placeText(standing, all, 'model', alike),
    failed > 0 && `${failed} of ${counted(model.units.length, 'unit')} failed`,
    incomplete > 0 && `${counted(incomplete, 'unit')} incomplete`,
    odd > 0 && counted(odd, 'odd unit'),
    odd < oddities.length && 'Its units disagree',
    runs.some(({ simulated }) => simulated) && !/simulated/i.test(model.name) && 'Simulated',
  ];
  return `${sentences.filter(Boolean).join('. ')}.`;
}

/** Best first, and last the models that cannot be ranked. */
export function rankModels(
  models: readonly Model[],
  runs: readonly Standing[],
  oddities: readonly Oddity[],
  alike: boolean,
): ModelStanding[] {
  const byRun = new Map(runs.map((standing) => [standing.drive, standing]));
  const standingOf: StandingOf = (run) => byRun.get(run)!;
  const unranked = models.map((model) =>
    standingOfModel(
      model,
      oddities.filter((oddity) => oddity.model === model),
      standingOf,
    ),
  );
  setMargins(unranked, standingOf);
  const standings = assignRanks(unranked);
  for (const standing of standings) standing.verdict = verdictOf(standing, standings, standingOf, alike);
  return standings;
}

/** Words the place of a run that has a score among the other runs of its model. */
export function placeAmongSiblings(models: readonly ModelStanding[]): (run: Standing) => string {
  const byRun = new Map(models.flatMap((model) => model.runs.map((run) => [run, model])));
  const odd = new Set(models.flatMap(oddUnitsOf).flatMap(({ runs }) => runs));
  return ({ drive, score }) => {
    const model = byRun.get(drive)!;
    if (model.runs.length === 1) return "Its model's only run";
    const ratio = score! / model.score!;
    const place = Math.abs(ratio - 1) < 0.0005 ? 'At' : ratioText(ratio);
    return `${odd.has(drive) ? 'Odd unit. ' : ''}${place} the median of its ${model.model.units.length > 1 ? 'model' : 'runs'}`;
  };
}
