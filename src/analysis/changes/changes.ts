// What got worse or better between two sets of runs. All gaps are on the log scale.
import { mean, median } from 'simple-statistics';
import { sumOf } from '../../model/sum.js';
import { type Drive, groupBy, marginOf } from '../cohort/cohort.js';
import { senseOf } from '../figures/metrics.js';
import {
  deviationsFor,
  moderated,
  studentDeviations,
  type Variance,
  varianceWithin,
  Z_95,
} from '../figures/spread.js';
import { logOf, logsByUnit, type Pair, pairUp, type Reading, type Sides } from './pairs.js';

/** In the order in which they are listed. */
export const RESULTS = ['worse', 'missing', 'better', 'same'] as const;

export interface Change extends Omit<Pair, 'before' | 'after'> {
  before: number;
  after?: number;
  /** The change that chance could give, as a share. */
  noise?: number;
  result: (typeof RESULTS)[number];
}

/** The chance that two runs of one drive show any change at all. */
const RISK = 0.01;
/** The scatter of single runs' changes counts as noise up to this. More is taken for the firmware's doing. */
const MOST_SCATTER = { rate: 0.05, amplification: 0.05, tail: 0.15 };
const FEWEST_FOR_SCATTER = 12;
/** Half of all normal values lie within this many deviations. */
const MEDIAN_OF_DEVIATIONS = 0.6745;

interface Gap {
  pair: Pair;
  kind: keyof typeof MOST_SCATTER;
  logs: Sides<number>;
  /** Between units or repeated runs. */
  variance: Variance;
  /** What that variance is multiplied by, for the gap's own. */
  weight: number;
}

function gapOf(pair: Pair): Gap {
  const kind =
    senseOf(pair.metric) === 1 ? 'rate' : /Percentile/.test(pair.metric) ? 'tail' : 'amplification';
  const [before, after] = [logsByUnit(pair.before), logsByUnit(pair.after)];
  const logs = { before: mean([...before.values()]), after: mean([...after.values()]) };
  // Where the same units were tested twice, how they differ from each other is no noise.
  if (before.size > 1 && before.size === after.size && [...before.keys()].every((unit) => after.has(unit))) {
    const gaps = [...before].map(([unit, log]) => after.get(unit)! - log);
    return { pair, kind, logs, variance: varianceWithin([gaps]), weight: 1 / gaps.length };
  }
  const samples = [
    before.size > 1 ? [...before.values()] : pair.before.map(logOf),
    after.size > 1 ? [...after.values()] : pair.after.map(logOf),
  ];
  const weight = sumOf(samples, ({ length }) => 1 / length);
  return { pair, kind, logs, variance: varianceWithin(samples), weight };
}

/** How far the noise within the runs could move their mean towards the other side's. */
function reachWithin(
  readings: readonly Reading[],
  { metric }: Pair,
  way: 'up' | 'down',
  deviations: number,
): number {
  const reaches = readings.map(({ row }) => {
    const margin = marginOf(row, metric) ?? row.margins['IOPS Total'] ?? 0;
    return Math.max(row.tails?.[metric]?.[way] ?? 0, (margin * deviations) / Z_95);
  });
  return mean(reaches) / Math.sqrt(reaches.length);
}

const sizeOf = ({ logs }: Gap): number => logs.after - logs.before;

/** While most figures stay near what they were, their changes show how far one run is from the next. */
function scatterOf(gaps: readonly Gap[]): number {
  const deviation = median(gaps.map((gap) => Math.abs(sizeOf(gap)))) / MEDIAN_OF_DEVIATIONS;
  return gaps.length >= FEWEST_FOR_SCATTER && deviation <= MOST_SCATTER[gaps[0]!.kind] ? deviation : 0;
}

/** The widest of three doubts: within a run, between units or runs, and the scatter of like figures' changes. */
function judgeKind(gaps: readonly Gap[], tolerance: number, deviations: number): Change[] {
  const freedom = sumOf(gaps, ({ variance }) => variance.freedom);
  const all = {
    freedom,
    value: sumOf(gaps, ({ variance }) => variance.value * variance.freedom) / freedom || 0,
  };
  const scatter = scatterOf(gaps);
  return gaps.map((gap) => {
    const { pair, logs } = gap;
    const [size, variance] = [sizeOf(gap), moderated(gap.variance, all)];
    const between =
      variance.freedom > 0
        ? studentDeviations(deviations, variance.freedom) * Math.sqrt(variance.value * gap.weight)
        : deviations * scatter;
    const within = Math.hypot(
      reachWithin(pair.before, pair, size > 0 ? 'up' : 'down', deviations),
      reachWithin(pair.after, pair, size > 0 ? 'down' : 'up', deviations),
    );
    const noise = Math.max(between, within);
    const changed = Math.abs(size) > noise && Math.abs(Math.expm1(size)) > tolerance * (1 + 1e-9);
    const result = !changed ? 'same' : senseOf(pair.metric)! * size < 0 ? 'worse' : 'better';
    return {
      ...pair,
      before: Math.exp(logs.before),
      after: Math.exp(logs.after),
      noise: Math.abs(Math.expm1(size < 0 ? -noise : noise)),
      result: pair.lacking.length > 0 && result !== 'worse' ? 'missing' : result,
    };
  });
}

/** Positive for a loss. */
export const lossOf = ({ metric, before, after = before }: Change): number =>
  senseOf(metric)! * Math.log(before / after);

/** What is beyond the noise. A tail or an amplification moves further than a rate for one cause, so it counts half. */
function gravityOf(change: Change): number {
  const { metric, before, after = before, noise = 0 } = change;
  // A loss of many times stands near the top, however unsure its size.
  const beyond = Math.max(
    Math.abs(lossOf(change)) / 8,
    Math.abs(lossOf(change)) - Math.abs(Math.log1p(after < before ? -noise : noise)),
  );
  const size = change.result === 'same' ? lossOf(change) : Math.sign(lossOf(change)) * beyond;
  return senseOf(metric) === 1 ? size : size / 2;
}

/** Worst first. `tolerance` is a share. */
export function findChanges(sides: Sides<readonly Drive[]>, tolerance: number): Change[] {
  const pairs = pairUp(sides);
  const gaps = pairs.filter(({ after }) => after.length > 0).map(gapOf);
  const deviations = deviationsFor(RISK, gaps.length);
  const changes = [
    ...[...groupBy(gaps, ({ kind }) => kind).values()].flatMap((own) =>
      judgeKind(own, tolerance, deviations),
    ),
    ...pairs
      .filter(({ after }) => after.length === 0)
      .map((pair): Change => ({
        ...pair,
        before: Math.exp(mean([...logsByUnit(pair.before).values()])),
        after: undefined,
        result: 'missing',
      })),
  ];
  const place = ({ result }: Change): number => RESULTS.indexOf(result);
  return changes.sort((a, b) => place(a) - place(b) || gravityOf(b) - gravityOf(a));
}
