import type { FaultCounts, Health, WriteCounter } from '../../src/model/results/health.js';
import { withoutUndefined } from '../../src/model/without-undefined.js';

/** The SMART / health log (0x02), from whichever tool. */
export interface SmartLog extends Pick<Health, 'criticalWarning' | 'sparePercent'> {
  mediaErrors?: number;
  /** Over the warning and over the critical temperature. */
  hotMinutes: (number | undefined)[];
  dataUnitsWritten: bigint;
  temperatureCelsius?: number;
  /** For each of the two thermal management temperatures, as far as given. */
  throttleCounts: (number | undefined)[];
  throttleSeconds: (number | undefined)[];
}

/** What a log beyond the SMART log adds. */
export type NandLog = Pick<Health, 'hostWritten' | 'nandWritten' | 'wearRange' | 'throttleEvents' | 'faults'>;

/** A thousand 512-byte units, whatever the sector size. */
const DATA_UNIT_BYTES = 512_000;
const ENDURANCE_UNIT_BYTES = 1e9;
export const OCP_GUID = 0xafd514c97c6f4f9ca4f2bfea2810afc5n;

/** One that reads 0 may be new or not kept. Only whether it moves in a test can tell. */
export function nvmeCounter(
  count: bigint | undefined,
  unitBytes: number,
  source: string,
): WriteCounter | undefined {
  return count === undefined ? undefined : { count: count.toString(), unitBytes, source };
}

export function celsiusOf(kelvin: number | undefined): number | undefined {
  return kelvin ? kelvin - 273 : undefined;
}

function sumGiven(values: readonly (number | undefined)[]): number | undefined {
  const given = values.filter((value) => value !== undefined);
  return given.length > 0 ? given.reduce((sum, value) => sum + value) : undefined;
}

export function smartLogHealth(log: SmartLog, whyNoNand: string): Omit<Health, 'collector'> {
  return {
    hostWritten: nvmeCounter(log.dataUnitsWritten, DATA_UNIT_BYTES, 'NVMe SMART log'),
    missingReason: whyNoNand,
    criticalWarning: log.criticalWarning,
    sparePercent: log.sparePercent,
    faults: withoutUndefined({ mediaErrors: log.mediaErrors, hotMinutes: sumGiven(log.hotMinutes) }),
    temperatureCelsius: log.temperatureCelsius,
    throttleEvents: sumGiven(log.throttleCounts),
    throttleSeconds: sumGiven(log.throttleSeconds),
  };
}

export function wearRangeOf(most: number | undefined, fewest: number | undefined): number | undefined {
  return most && fewest !== undefined && most >= fewest ? most - fewest : undefined;
}

/** By our name: the offset and size in log 0xC0, and the key in nvme-cli's JSON. */
const OCP_FAULTS = {
  badBlocks: [32, 6, 'bad_user_nand_blocks_-_raw'],
  badSystemBlocks: [40, 6, 'bad_system_nand_blocks_-_raw'],
  uncorrectableReads: [56, 8, 'uncorrectable_read_error_count'],
  endToEndErrors: [72, 4, 'end_to_end_detected_errors'],
  endToEndCorrected: [76, 4, 'end_to_end_corrected_errors'],
  linkErrors: [104, 8, 'pcie_correctable_error_count'],
  linkRetrains: [192, 8, 'pcie_link_retraining_count'],
} as const satisfies Partial<Record<keyof FaultCounts, unknown>>;

export function ocpLog(
  mediaBytes: bigint | undefined,
  rest: Pick<NandLog, 'wearRange' | 'throttleEvents'>,
  read: (offset: number, size: number, key: string) => number | undefined,
): NandLog {
  const counts = Object.entries(OCP_FAULTS).map(([name, [offset, size, key]]) => [
    name,
    read(offset, size, key),
  ]);
  const faults = withoutUndefined(Object.fromEntries(counts) as FaultCounts);
  return { nandWritten: nvmeCounter(mediaBytes, 1, 'OCP log 0xC0'), ...rest, faults };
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
