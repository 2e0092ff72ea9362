import { parseHealthOutput } from '../../../parsers/health/health-output.js';
import { readDeviceTable } from '../../device/health/device-table-file.js';
import { InputError } from '../../model/errors.js';
import { healthDoubts } from '../../model/results/health-gate.js';
import type { Health, WriteCounter } from '../../model/results/health.js';
import { describeWarning } from '../../model/results/warnings.js';
import { printable } from '../../model/text/printable.js';
import { formatBytes } from '../../model/units.js';
import { readText } from '../../system/read-text.js';

export interface HealthArguments {
  files: string[];
  'device-table'?: string;
  json: boolean;
}

type Reading = { file: string } & (Health | { unavailable: string });

function describeCounter(counter: WriteCounter | undefined): string | undefined {
  if (counter === undefined) return undefined;
  const { count, unitBytes, source } = counter;
  return `${formatBytes(Number(count) * unitBytes)} (${source}: ${count} of ${unitBytes} B)`;
}

function describe(reading: Reading): string[] {
  if ('unavailable' in reading) return [];
  const { temperatureCelsius, rawCapacityBytes } = reading;
  const facts = {
    'Model family': reading.modelFamily,
    'Host writes': describeCounter(reading.hostWritten),
    'NAND writes': describeCounter(reading.nandWritten),
    Temperature: temperatureCelsius === undefined ? undefined : `${temperatureCelsius} C`,
    'Throttle events': reading.throttleEvents,
    'Wear range': reading.wearRange,
    'Rated cycles': reading.ratedCycles,
    'Raw capacity': rawCapacityBytes && formatBytes(rawCapacityBytes),
    Warning: healthDoubts(reading).map(describeWarning).join(' ') || undefined,
    Missing: reading.missingReason,
  };
  const known = Object.entries(facts).filter(([, value]) => value !== undefined);
  return [reading.file, ...known.map(([name, value]) => `  ${name.padEnd(16)} ${value}`)];
}

/** A file that gives nothing does not hide the others, but the command then fails. */
export function showHealth({ files, 'device-table': deviceTable, json }: HealthArguments): void {
  const table = readDeviceTable(deviceTable);
  const readings = files.map((file): Reading => {
    try {
      return { file, ...parseHealthOutput(readText(file).text, file, table) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { file, unavailable: error.message };
    }
  });
  const lines = json ? [JSON.stringify(readings, undefined, 2)] : readings.flatMap(describe).map(printable);
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
  const reasons = readings.flatMap((reading) =>
    'unavailable' in reading ? [printable(reading.unavailable)] : [],
  );
  if (reasons.length > 0) throw new InputError(reasons.join('\n'));
}
