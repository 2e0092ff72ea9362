// Units that are unlike their siblings. All gaps are on the log scale.
import { median } from 'simple-statistics';
import type { FigureName } from '../../model/results/columns.js';
import { type CohortTest, groupBy, marginOf } from '../cohort/cohort.js';
import { rateMetric } from '../figures/key-metrics.js';
import { senseOf, thinPercentiles } from '../figures/metrics.js';
import { deviationFromGaps, deviationsFor, neighbourGaps, Z_95 } from '../figures/spread.js';
import { medianOf, type Model, type Unit } from './models.js';

/** The chance that a sound cohort has any unit called odd. */
const RISK = 0.01;
/** Sound units are taken to differ by at least this, since a few of them can agree by luck. */
const LEAST_DEVIATION = { rate: 0.025, amplification: 0.025, tail: 0.1 };
type Kind = keyof typeof LEAST_DEVIATION;
/** From this many units on, a test's own spread is known well enough to use. */
const ENOUGH_UNITS = 6;

export interface Oddity {
  model: Model;
  /** The odd unit. Where no majority agrees, these are the worst and the best, and neither is called odd. */
  units: [Unit] | [worst: Unit, best: Unit];
  test: CohortTest;
  metric: FigureName;
  value: number;
  /** The median of its siblings, or the best unit's value. */
  reference: number;
  /** In how many tests it stands out. This one is the gravest. */
  tests: number;
}

/** One figure of one test, on the units of a model that ran it alike. */
interface Sample {
  model: Model;
  test: CohortTest;
  metric: FigureName;
  kind: Kind;
  units: Unit[];
  logs: number[];
  /** The usual deviation within one run. */
  noise: number;
}

function samplesOf(model: Model, test: CohortTest): Sample[] {
  const results = model.units.flatMap((unit) =>
    unit.runs.flatMap(({ tests }) => {
      const result = tests.get(test.key);
      return result ? { unit, result } : [];
    }),
  );
  const metrics: [Kind, FigureName][] = [
    ['rate', rateMetric(test.shape)],
    ['tail', '2-nines Percentile Total'],
    ['amplification', 'Drive Write Amplification'],
  ];
  return [...groupBy(results, ({ result }) => JSON.stringify(result.shape)).values()].flatMap((alike) =>
    metrics.flatMap(([kind, metric]) => {
      const measured = alike.filter(({ result }) => result.figures[metric]);
      if (kind === 'tail' && measured.every(({ result }) => thinPercentiles(result.figures).includes(metric)))
        return [];
      const byUnit = groupBy(measured, ({ unit }) => unit);
      if (byUnit.size < 2) return [];
      const logs = [...byUnit.values()].map((own) =>
        Math.log(median(own.map(({ result }) => result.figures[metric]!))),
      );
      const noise = (medianOf(measured.map(({ result }) => marginOf(result, metric))) ?? 0) / Z_95;
      return { model, test, metric, kind, units: [...byUnit.keys()], logs, noise };
    }),
  );
}

/** `reach` is how far from the true centre a sound unit can lie. */
function odditiesIn({ model, test, metric, units, logs }: Sample, reach: number): Oddity[] {
  const found = (own: Oddity['units'], log: number, reference: number): Oddity => ({
    model,
    units: own,
    test,
    metric,
    value: Math.exp(log),
    reference: Math.exp(reference),
    tests: 1,
  });
  const order = [...logs.keys()].sort((a, b) => senseOf(metric)! * (logs[a]! - logs[b]!));
  const centre = median(logs);
  const bound = logs.length > 2 ? reach * Math.sqrt(1 + 1 / logs.length) : reach / Math.SQRT2;
  const apart = order.filter((index) => Math.abs(logs[index]! - centre) > bound);
  const [worst, best] = [order[0]!, order.at(-1)!];
  if (2 * apart.length >= logs.length)
    return [found([units[worst]!, units[best]!], logs[worst]!, logs[best]!)];
  const siblings = apart.length > 0 ? median(logs.filter((_, index) => !apart.includes(index))) : centre;
  return apart.map((index) => found([units[index]!], logs[index]!, siblings));
}

/** A loss before a gain, a rate before its consequences, and then the widest gap. */
function graverFirst(a: Oddity, b: Oddity): number {
  const loss = ({ metric, value, reference }: Oddity): number =>
    senseOf(metric)! * Math.log(reference / value);
  const level = (each: Oddity): number => (loss(each) > 0 ? 2 : 0) + (senseOf(each.metric) === 1 ? 1 : 0);
  return level(b) - level(a) || Math.abs(loss(b)) - Math.abs(loss(a));
}

/** One entry for each odd unit, and one for each model whose units disagree; the gravest first. */
export function findOddities(
  models: readonly Model[],
  tests: readonly CohortTest[],
  hidden: ReadonlySet<string>,
): Oddity[] {
  const samples = models
    .filter(({ units }) => units.length > 1)
    .flatMap((model) => tests.flatMap((test) => samplesOf(model, test)))
    .filter(({ metric }) => !hidden.has(metric));
  const deviations = deviationsFor(
    RISK,
    samples.reduce((count, { units }) => count + units.length, 0),
  );
  // The only gap between two units cannot say what is usual.
  const deviationOf = (own: readonly Sample[]): number =>
    deviationFromGaps(own.flatMap(({ logs }) => (logs.length > 2 ? neighbourGaps(logs) : [])));
  const all = [...groupBy(samples, ({ kind }) => kind)].flatMap(([kind, own]) => {
    const usual = Math.max(LEAST_DEVIATION[kind], deviationOf(own));
    return own.flatMap((sample) => {
      const inTest = sample.units.length >= ENOUGH_UNITS ? deviationOf([sample]) : 0;
      return odditiesIn(sample, deviations * Math.max(usual, inTest, sample.noise));
    });
  });
  const bySubject = groupBy(all.sort(graverFirst), ({ model, units }) =>
    units.length > 1 ? model : units[0],
  );
  return [...bySubject.values()].map((own) => ({
    ...own[0]!,
    tests: new Set(own.map(({ test }) => test)).size,
  }));
}
