import { InputError } from '../../src/model/errors.js';
import type { DeviceEntry } from '../../src/model/results/device-table.js';
import type { Health } from '../../src/model/results/health.js';
import { countOf, megabytesOf, smallCountOf } from './counter-values.js';
import type { SmartLog } from './nvme-health.js';
import { healthOfReport, type SmartAttribute, type SmartReport } from './smart-report.js';

const LONGEST_LINE = 400;

function parseAttributes(lines: readonly string[]): SmartAttribute[] {
  const start = lines.findIndex((line) => line.startsWith('ID# ATTRIBUTE_NAME'));
  if (start < 0) return [];
  // The brief format has fewer columns. A raw value may go on with details, as in `25 (Min/Max 20/55)`.
  const rawColumn = lines[start]!.split(' ').indexOf('RAW_VALUE');
  const attributes: SmartAttribute[] = [];
  for (const line of lines.slice(start + 1)) {
    const columns = line.split(' ');
    const [id = '', name = ''] = columns;
    if (!/^(\d{1,3}|0x[\da-f]{2})$/.test(id)) break;
    const raw = /^(\d{1,20}|0x[\da-f]{1,16})$/.exec(columns[rawColumn] ?? '')?.[0];
    if (raw !== undefined) attributes.push({ id: Number(id), name, raw: BigInt(raw) });
  }
  return attributes;
}

function parseReport(lines: readonly string[], fileName: string): SmartReport {
  const find = (pattern: RegExp): string | undefined =>
    pattern.exec(lines.find((line) => pattern.test(line)) ?? '')?.[1];
  const attributes = parseAttributes(lines);
  const stated = find(/^(?:Current (?:Drive )?)?Temperature(?::| =) (-?\d{1,3})(?: C|$)/i);
  const sensor = [194, 190]
    .map((id) => attributes.find((each) => each.id === id && /temp/i.test(each.name)))
    .find(Boolean);
  // A drive that has no sensor shows 0. A raw value in hexadecimal has the extremes packed above its first byte.
  const temperatureCelsius = Number(stated ?? (sensor ? sensor.raw & 0xffn : 0)) || undefined;
  const dataUnits = find(/^Data Units Written: ([^[]+?)(?: \[.*\])?$/);
  const dataUnitsWritten = countOf(dataUnits);
  if (dataUnits !== undefined && dataUnitsWritten === undefined)
    throw new InputError(
      `${fileName}: Data Units Written, "${dataUnits}", is not a whole number. Save it as UTF-8, or with smartctl --json.`,
    );
  const thermal = (name: string): SmartLog['throttleCounts'] =>
    // smartctl leaves these lines out while they are zero.
    [1, 2].map((level) => smallCountOf(find(new RegExp(`^Thermal Temp\\. ${level} ${name}: (.+)`))) ?? 0);
  return {
    model: find(/^(?:Device Model|Model Number|Product): (.+)/),
    modelFamily: find(/^Model Family: (.+)/),
    sectorBytes: smallCountOf(find(/^(?:Sector Sizes?|Logical block size): ([1-9]\d{2,4}) bytes/)),
    rotates: find(/^Rotation Rate: (\d+) rpm/) !== undefined,
    temperatureCelsius,
    attributes,
    sectorsWritten: countOf(find(/^(?:0x01|1) 0x018 6 (\d+) (?:\S{3} )?Logical Sectors Written/)),
    failing: find(/^SMART overall-health .*: (FAILED)/) !== undefined,
    grownDefects: smallCountOf(find(/^Elements in grown defect list: (\d+)/)),
    uncorrectedReads: smallCountOf(find(/^read: (?:\S+ ){6}(\d+)$/)),
    megabytesWritten: megabytesOf(find(/^write: (?:\d+ ){5}(\S+) \d+$/)),
    nvme:
      dataUnitsWritten === undefined
        ? undefined
        : {
            dataUnitsWritten,
            temperatureCelsius,
            criticalWarning: Number(find(/^Critical Warning: (0x[\da-f]+)/) ?? 0),
            sparePercent: smallCountOf(find(/^Available Spare: ([1-9]\d*)%/)),
            mediaErrors: smallCountOf(find(/^Media and Data Integrity Errors: (.+)/)),
            hotMinutes: ['Warning', 'Critical'].map((level) =>
              smallCountOf(find(new RegExp(`^${level} Comp\\. Temperature Time: (.+)`))),
            ),
            throttleCounts: thermal('Transition Count'),
            throttleSeconds: thermal('Total Time'),
          },
  };
}

/** The output of `smartctl -A`, `-a` or `-x`, for a SATA, SAS or NVMe drive, in any locale. */
export function parseSmartctlText(
  text: string,
  fileName: string,
  table: readonly DeviceEntry[] = [],
): Health {
  const lines = text
    .split('\n')
    .map((line) => line.slice(0, LONGEST_LINE).trim().replace(/\s+/g, ' '))
    .filter((line) => line !== '');
  const report = parseReport(lines, fileName);
  const { model, attributes, nvme, megabytesWritten, temperatureCelsius } = report;
  if (model || attributes.length > 0 || nvme || megabytesWritten || temperatureCelsius)
    return healthOfReport(report, table);
  if (!lines.some((line) => /^smartctl \d/.test(line)))
    throw new InputError(
      `${fileName} is not the output of smartctl. Save smartctl -x, or an nvme-cli log as JSON.`,
    );
  const complaint = lines.find((line) => /fail|unable|unknown|unsupported|denied/i.test(line));
  throw new InputError(`${fileName} holds no health data${complaint ? `: ${complaint}` : ''}.`);
}
