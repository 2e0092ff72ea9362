import { median } from 'simple-statistics';
import type { FigureName } from '../../model/results/columns.js';
import { formatBytes } from '../../model/units.js';
import { type CohortTest, type Drive, figureOf, groupBy } from '../cohort/cohort.js';
import { friendlyName, letters, nameApart } from '../names.js';

/** One physical drive. */
export interface Unit {
  /** Its serial, or else the name of its first run. */
  name: string;
  runs: Drive[];
}

/** The units of one model name, capacity and firmware. */
export interface Model {
  /** Unique in the cohort. */
  name: string;
  units: Unit[];
  runs: Drive[];
}

/** Without a serial, what is known of the target. Two simulated drives of one description are two drives. */
export function unitKey(drive: Drive): string | Drive {
  const { device, host } = drive.run;
  if (device.serial?.trim()) return device.serial.trim();
  return device.uniqueId && !drive.simulated ? JSON.stringify([host.name, device.uniqueId]) : drive;
}

function modelKey(drive: Drive): string | Drive {
  const { model, capacityBytes, firmware } = drive.run.device;
  return model?.trim() ? JSON.stringify([model.trim(), capacityBytes, firmware?.trim()]) : unitKey(drive);
}

/** A run's test id stands in for an unknown model, but not for several runs. */
function nameOf([first, second]: readonly Drive[]): string {
  const { model, path } = first!.run.device;
  return second && !model?.trim() && path ? path : friendlyName(first!);
}

export function groupModels(drives: readonly Drive[], sanitized: boolean): Model[] {
  const models = [...groupBy(drives, modelKey).values()].map((runs, index): Model => {
    const units = [...groupBy(runs, unitKey).values()].map((own) => ({
      name: (!sanitized && own[0]!.run.device.serial?.trim()) || own[0]!.name,
      runs: own,
    }));
    return { name: sanitized ? `Model ${letters(index)}` : nameOf(runs), units, runs };
  });
  nameApart(models, [
    ({ runs }) => runs[0]!.run.device.firmware,
    ({ runs }) => formatBytes(runs[0]!.run.device.capacityBytes ?? 0),
  ]);
  return models;
}

/** The median of the values that are known. */
export function medianOf(values: readonly (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? median(known) : undefined;
}

/** The median unit's figure, so that a unit with many runs counts once. */
export function typicalFigure(
  units: readonly Unit[],
  test: CohortTest,
  metric: FigureName,
): number | undefined {
  return medianOf(units.map(({ runs }) => medianOf(runs.map((run) => figureOf(run, test, metric)))));
}
