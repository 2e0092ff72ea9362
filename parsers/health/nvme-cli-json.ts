import { InputError } from '../../src/model/errors.js';
import type { Health } from '../../src/model/results/health.js';
import { countOf, fieldOf, parseCounterJson, smallCountOf } from './counter-values.js';
import {
  celsiusOf,
  enduranceLog,
  fdpLog,
  type NandLog,
  OCP_GUID,
  ocpLog,
  smartLogHealth,
  wearRangeOf,
} from './nvme-health.js';

const COLLECTOR = 'nvme-cli';

function healthOf(log: NandLog): Health {
  const lacking = [log.hostWritten ? [] : 'host', log.nandWritten ? [] : 'NAND'].flat().join(' or ');
  return {
    collector: COLLECTOR,
    ...log,
    missingReason: lacking ? `this log counts no ${lacking} writes` : undefined,
  };
}

/** The JSON of `nvme smart-log`, `endurance-log`, `fdp stats` or `ocp smart-add-log`. */
export function parseNvmeCliJson(text: string, fileName: string): Health {
  const output = parseCounterJson(text, fileName);
  // Versions differ in whether a key is `Log page GUID` or `log_page_guid`.
  const keys = typeof output === 'object' && output !== null ? Object.keys(output) : [];
  const fields = new Map(keys.map((key) => [key.toLowerCase().replaceAll(' ', '_'), fieldOf(output, key)]));
  const small = (key: string): number | undefined => smallCountOf(fields.get(key));
  function count(key: string): bigint {
    const value = countOf(fields.get(key));
    if (value === undefined)
      throw new InputError(`${fileName}: ${key} is not a whole number. Save the log again.`);
    return value;
  }

  if (fields.has('physical_media_units_written')) {
    const guid = fields.get('log_page_guid');
    if (typeof guid !== 'string' || !guid.toLowerCase().endsWith(OCP_GUID.toString(16)))
      throw new InputError(`${fileName} lacks OCP's GUID, so its counters are the vendor's own.`);
    const wearRange = wearRangeOf(small('max_user_data_erase_counts'), small('min_user_data_erase_counts'));
    const throttleEvents = small('number_of_thermal_throttling_events');
    return healthOf(
      ocpLog(count('physical_media_units_written'), { wearRange, throttleEvents }, (_offset, _size, key) =>
        small(key),
      ),
    );
  }
  if (fields.has('mbmw')) return healthOf(fdpLog(count('hbmw'), count('mbmw')));
  if (fields.has('media_units_written'))
    return healthOf(enduranceLog(count('data_units_written'), count('media_units_written')));
  if (fields.has('data_units_written') && fields.has('temperature')) {
    const log = {
      dataUnitsWritten: count('data_units_written'),
      temperatureCelsius: celsiusOf(small('temperature')),
      criticalWarning:
        small('critical_warning') ?? smallCountOf(fieldOf(fields.get('critical_warning'), 'value')),
      sparePercent: small('avail_spare') || small('spare_thresh') ? small('avail_spare') : undefined,
      mediaErrors: small('media_errors'),
      hotMinutes: [small('warning_temp_time'), small('critical_comp_time')],
      throttleCounts: [1, 2].map((level) => small(`thm_temp${level}_trans_count`)),
      throttleSeconds: [1, 2].map((level) => small(`thm_temp${level}_total_time`)),
    };
    return { collector: COLLECTOR, ...smartLogHealth(log, 'the SMART log counts no NAND writes') };
  }
  const what = fields.has('mn') ? "is a controller's identity, which has no counters" : 'is not a health log';
  throw new InputError(
    `${fileName} ${what}. Save nvme smart-log, endurance-log, fdp stats or ocp smart-add-log.`,
  );
}
