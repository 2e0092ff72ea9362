// Which figure before goes with which figure after.
import { mean } from 'simple-statistics';
import type { FigureName } from '../../model/results/columns.js';
import { type Drive, groupBy, type Measured } from '../cohort/cohort.js';
import { rateMetric } from '../figures/key-metrics.js';
import { percentileOf, thinPercentiles } from '../figures/metrics.js';
import { unitKey } from '../models/models.js';
import { TAILS } from './tail-reach.js';

export interface Sides<Value> {
  before: Value;
  after: Value;
}

/** A figure as one run has it. */
export interface Reading {
  drive: Drive;
  row: Measured;
  value: number;
}

/** One figure of one row of one test, in every run that has it. */
export interface Pair extends Sides<Reading[]> {
  /** Only where the sides hold several. */
  model?: string;
  description: string;
  stream?: string;
  metric: FigureName;
  /** The runs after that should have the figure, and do not. */
  lacking: Drive[];
}

const modelOf = ({ run }: Drive): string => run.device.model?.trim() ?? '';

/** One model is compared with another, whatever their names. Of several, each is compared with itself. */
function byModel(sides: Sides<readonly Drive[]>): (Sides<readonly Drive[]> & { model?: string })[] {
  const keyOf = (drive: Drive): string =>
    modelOf(drive) && `${modelOf(drive)}, ${Math.round((drive.run.device.capacityBytes ?? 0) / 1e9)} GB`;
  const [before, after] = [groupBy(sides.before, keyOf), groupBy(sides.after, keyOf)];
  if (before.size === 1 && after.size === 1) return [sides];
  return [...before].map(([model, own]) => ({ model, before: own, after: after.get(model) ?? [] }));
}

/** Reads and writes apart where a row has both, since the slower would hide a loss in the other. */
function metricsOf(rows: readonly Measured[]): FigureName[] {
  const mixed = rows.some(({ figures }) => figures['IOs Read'] && figures['IOs Write']);
  const scopes = mixed ? ['Read', 'Write', 'Flush'] : ['Total', 'Flush'];
  const sound = (metric: FigureName): boolean =>
    rows.every(({ figures }) => figures[metric] !== undefined && !thinPercentiles(figures).includes(metric));
  const tails = TAILS.filter((metric) => scopes.includes(percentileOf(metric)!.scope) && sound(metric));
  const others = [rateMetric(rows[0]!.shape), 'Drive Write Amplification'] as const;
  return [...others.filter((metric) => rows.some(({ figures }) => figures[metric] !== undefined)), ...tails];
}

function pairsOfTest(key: string, sides: Sides<readonly Drive[]>): Omit<Pair, 'model'>[] {
  const rowsOf = (drives: readonly Drive[], stream?: string): Omit<Reading, 'value'>[] =>
    drives.flatMap((drive) => {
      const test = drive.tests.get(key);
      const row = stream === undefined ? test : test?.streams.find(({ name }) => name === stream);
      return test?.status === 'complete' && row ? { drive, row } : [];
    });
  const [first] = rowsOf(sides.before);
  if (!first) return [];
  const { description, streams } = first.drive.tests.get(key)!;
  // Other tools' files hold a test or two each, so only a run that set out to do this test can lack it.
  const owing = sides.after.filter(
    ({ tests, missing }) => tests.has(key) || missing.some((test) => test.key === key),
  );
  return [undefined, ...streams.map(({ name }) => name)].flatMap((stream) => {
    const [before, after] = [rowsOf(sides.before, stream), rowsOf(sides.after, stream)];
    const metrics = metricsOf(before.map(({ row }) => row));
    return metrics.slice(0, after.length > 0 ? undefined : 1).map((metric) => {
      const read = (rows: typeof before): Reading[] =>
        rows.flatMap((each) => {
          const value = each.row.figures[metric];
          return value === undefined ? [] : { ...each, value };
        });
      const readings = { before: read(before), after: read(after) };
      const lacking = owing.filter((drive) => !readings.after.some((reading) => reading.drive === drive));
      return { description, stream, metric, ...readings, lacking };
    });
  });
}

/** For every figure that was measured before. */
export function pairUp(sides: Sides<readonly Drive[]>): Pair[] {
  return byModel(sides).flatMap(({ model, ...own }) =>
    [...new Set(own.before.flatMap(({ tests }) => [...tests.keys()]))].flatMap((key) =>
      pairsOfTest(key, own).map((pair) => ({ model, ...pair })),
    ),
  );
}

/** So that a drive that did nothing still has a logarithm. */
const NEARLY_NOTHING = 1e-12;
export const logOf = ({ value }: Pick<Reading, 'value'>): number => Math.log(Math.max(NEARLY_NOTHING, value));

/** The mean of each unit's runs, so that a unit with many counts once. */
export function logsByUnit(readings: readonly Reading[]): Map<unknown, number> {
  const units = groupBy(readings, ({ drive }) => unitKey(drive));
  return new Map([...units].map(([unit, own]) => [unit, mean(own.map(logOf))]));
}
