import type { Health, WriteCounter } from '../../src/model/results/health.js';

/** The SMART / health log (0x02), from whichever tool. */
export interface SmartLog {
  dataUnitsWritten: bigint;
  temperatureCelsius?: number;
  /** For each of the two thermal management temperatures, as far as given. */
  throttleCounts: (number | undefined)[];
  throttleSeconds: (number | undefined)[];
}

/** What a log beyond the SMART log adds. */
export type NandLog = Pick<Health, 'hostWritten' | 'nandWritten' | 'wearRange' | 'throttleEvents'>;

/** A thousand 512-byte units, whatever the sector size. */
const DATA_UNIT_BYTES = 512_000;
const ENDURANCE_UNIT_BYTES = 1e9;
export const OCP_GUID = 0xafd514c97c6f4f9ca4f2bfea2810afc5n;

/** NVMe counters read 0 when a drive does not keep them. */
export function nvmeCounter(
  count: bigint | undefined,
  unitBytes: number,
  source: string,
): WriteCounter | undefined {
  return count ? { count: count.toString(), unitBytes, source } : undefined;
}

export function celsiusOf(kelvin: number | undefined): number | undefined {
  return kelvin ? kelvin - 273 : undefined;
}

function sumGiven(values: readonly (number | undefined)[]): number | undefined {
  const given = values.filter((value) => value !== undefined);
  return given.length > 0 ? given.reduce((sum, value) => sum + value) : undefined;
}

export function smartLogHealth(log: SmartLog, whyNoNand: string): Omit<Health, 'collector'> {
  const hostWritten = nvmeCounter(log.dataUnitsWritten, DATA_UNIT_BYTES, 'NVMe SMART log');
  return {
    hostWritten,
    missingReason: hostWritten ? whyNoNand : `the drive reports no data units written; ${whyNoNand}`,
    temperatureCelsius: log.temperatureCelsius,
    throttleEvents: sumGiven(log.throttleCounts),
    throttleSeconds: sumGiven(log.throttleSeconds),
  };
}

export function wearRangeOf(most: number | undefined, fewest: number | undefined): number | undefined {
  return most && fewest !== undefined && most >= fewest ? most - fewest : undefined;
}

export function ocpLog(mediaBytes: bigint | undefined, wearRange?: number, throttleEvents?: number): NandLog {
  return { nandWritten: nvmeCounter(mediaBytes, 1, 'OCP log 0xC0'), wearRange, throttleEvents };
}

export function fdpLog(hostBytes: bigint | undefined, mediaBytes: bigint | undefined): NandLog {
  const source = 'FDP statistics log';
  return { hostWritten: nvmeCounter(hostBytes, 1, source), nandWritten: nvmeCounter(mediaBytes, 1, source) };
}

export function enduranceLog(hostUnits: bigint | undefined, mediaUnits: bigint | undefined): NandLog {
  const source = 'NVMe endurance group log';
  return {
    hostWritten: nvmeCounter(hostUnits, ENDURANCE_UNIT_BYTES, source),
    nandWritten: nvmeCounter(mediaUnits, ENDURANCE_UNIT_BYTES, source),
  };
}
