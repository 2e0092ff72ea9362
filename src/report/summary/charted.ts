// Which runs stand for a cohort, where not all can be shown.
import type { Analysis } from '../../analysis/analysis.js';
import type { Drive } from '../../analysis/cohort/cohort.js';
import type { Unit } from '../../analysis/models/models.js';
import type { Placed } from '../../analysis/scores/places.js';
import { SERIES_COLORS } from '../palette.js';

export interface Charted {
  drive: Drive;
  name: string;
  place: number;
}

/** What the summary ranks, best first: models if there are several, and else runs. */
export function contestants({ byModel, models, standings }: Analysis): readonly Placed[] {
  return byModel && models.length > 1 ? models : standings;
}

/** Every run, the most telling first: each model's middle unit, the odd units, and then by rank. */
export function tellingDrives({ byModel, models, standings, oddities, relative }: Analysis): Charted[] {
  const runOf = ({ runs }: Unit): Drive => runs.find((run) => relative.values.has(run)) ?? runs[0]!;
  const names = new Map(
    models.flatMap(({ model }) =>
      model.units.flatMap(({ name, runs: [run, another] }) =>
        byModel && !another && name !== run!.name ? [[run!, `${model.name} (${name})`] as const] : [],
      ),
    ),
  );
  const middles = models.map(({ scored, model }) =>
    runOf(scored[scored.length >> 1]?.unit ?? model.units[0]!),
  );
  const first = byModel ? [...middles, ...oddities.flatMap(({ units }) => units.map(runOf))] : [];
  return [...new Set([...first, ...standings.map(({ drive }) => drive)])].map((drive, place) => ({
    drive,
    name: names.get(drive) ?? drive.name,
    place,
  }));
}

/** As many as there are colours. Where models are ranked, a middle unit of each, and the odd ones. */
export function chartedDrives(analysis: Analysis): Charted[] {
  const { models, oddities } = analysis;
  const telling = contestants(analysis) === models ? models.length + oddities.length : Infinity;
  return tellingDrives(analysis).slice(0, Math.min(telling, SERIES_COLORS.length));
}
