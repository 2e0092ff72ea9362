import { InputError } from '../../src/model/errors.js';
import type { DeviceEntry } from '../../src/model/results/device-table.js';
import type { Health } from '../../src/model/results/health.js';
import { countOf, fieldOf, megabytesOf, parseCounterJson, smallCountOf } from './counter-values.js';
import type { SmartLog } from './nvme-health.js';
import { healthOfReport, type SmartAttribute, type SmartReport } from './smart-report.js';

const GENERAL_STATISTICS_PAGE = 1;
const SECTORS_WRITTEN_OFFSET = 0x18;

function listAt(value: unknown, ...path: string[]): unknown[] {
  const list = fieldOf(value, ...path);
  return Array.isArray(list) ? list : [];
}

function textAt(value: unknown, key: string): string | undefined {
  const text = fieldOf(value, key);
  return typeof text === 'string' ? text : undefined;
}

function parseAttribute(row: unknown): SmartAttribute[] {
  const [id, name] = [smallCountOf(fieldOf(row, 'id')), textAt(row, 'name')];
  const raw = countOf(fieldOf(row, 'raw', 'value'));
  return id === undefined || name === undefined || raw === undefined ? [] : [{ id, name, raw }];
}

function sectorsWritten(output: unknown): bigint | undefined {
  const page = listAt(output, 'ata_device_statistics', 'pages').find(
    (each) => fieldOf(each, 'number') === GENERAL_STATISTICS_PAGE,
  );
  const row = listAt(page, 'table').find((each) => fieldOf(each, 'offset') === SECTORS_WRITTEN_OFFSET);
  return countOf(fieldOf(row, 'value'));
}

function parseNvme(log: unknown, temperatureCelsius: number | undefined): SmartLog | undefined {
  // Beside a number too long for a double, smartctl puts its digits under the same name with `_s`.
  const dataUnitsWritten = countOf(
    fieldOf(log, 'data_units_written_s') ?? fieldOf(log, 'data_units_written'),
  );
  if (dataUnitsWritten === undefined) return undefined;
  const small = (key: string): number | undefined => smallCountOf(fieldOf(log, key));
  return {
    ...{ dataUnitsWritten, temperatureCelsius, throttleCounts: [], throttleSeconds: [] },
    criticalWarning: small('critical_warning'),
    sparePercent:
      small('available_spare') || small('available_spare_threshold') ? small('available_spare') : undefined,
    mediaErrors: small('media_errors'),
    hotMinutes: [small('warning_temp_time'), small('critical_comp_time')],
  };
}

/** The output of `smartctl --json`. Its exit status is not consulted: with several of its bits set, data is good. */
export function parseSmartctlJson(
  text: string,
  fileName: string,
  table: readonly DeviceEntry[] = [],
): Health {
  const output = parseCounterJson(text, fileName);
  const temperatureCelsius = smallCountOf(fieldOf(output, 'temperature', 'current')) || undefined;
  const report: SmartReport = {
    model: textAt(output, 'model_name') ?? textAt(output, 'scsi_product'),
    modelFamily: textAt(output, 'model_family'),
    sectorBytes: smallCountOf(fieldOf(output, 'logical_block_size')) || undefined,
    rotates: Boolean(fieldOf(output, 'rotation_rate')),
    temperatureCelsius,
    attributes: listAt(output, 'ata_smart_attributes', 'table').flatMap(parseAttribute),
    failing: fieldOf(output, 'smart_status', 'passed') === false,
    grownDefects: smallCountOf(fieldOf(output, 'scsi_grown_defect_list')),
    uncorrectedReads: smallCountOf(
      fieldOf(output, 'scsi_error_counter_log', 'read', 'total_uncorrected_errors'),
    ),
    sectorsWritten: sectorsWritten(output),
    megabytesWritten: megabytesOf(fieldOf(output, 'scsi_error_counter_log', 'write', 'gigabytes_processed')),
    nvme: parseNvme(fieldOf(output, 'nvme_smart_health_information_log'), temperatureCelsius),
  };
  if (report.attributes.length > 0 || report.nvme || report.megabytesWritten || temperatureCelsius)
    return healthOfReport(report, table);
  const messages = listAt(output, 'smartctl', 'messages').flatMap(
    (message) => textAt(message, 'string') ?? [],
  );
  throw new InputError(
    `${fileName} holds no health data${messages.length > 0 ? `: ${messages.join('; ')}` : ''}.`,
  );
}
