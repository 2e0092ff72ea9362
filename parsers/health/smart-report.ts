import {
  type AttributeCounter,
  type DeviceEntry,
  lookUpDevice,
  ratingsOf,
} from '../../src/model/results/device-table.js';
import type { FaultCounts, Health, WriteCounter } from '../../src/model/results/health.js';
import { KIB } from '../../src/model/units.js';
import { withoutUndefined } from '../../src/model/without-undefined.js';
import { type SmartLog, smartLogHealth } from './nvme-health.js';
import {
  BUILT_IN_DEVICES,
  FAULT_ATTRIBUTES,
  GUESSED_NAME,
  NAMED_HOST_COUNTERS,
  NAMED_NAND_COUNTERS,
  type NamedCounter,
} from './smart-attributes.js';

export interface SmartAttribute {
  id: number;
  name: string;
  raw: bigint;
}

/** What smartctl said, in text or in JSON. */
export interface SmartReport {
  model?: string;
  modelFamily?: string;
  sectorBytes?: number;
  rotates: boolean;
  temperatureCelsius?: number;
  attributes: SmartAttribute[];
  /** From ATA's device statistics, whose unit is standard. */
  sectorsWritten?: bigint;
  /** From SCSI's write error counter log. */
  megabytesWritten?: bigint;
  nvme?: SmartLog;
  /** Its own verdict on itself. */
  failing: boolean;
  grownDefects?: number;
  uncorrectedReads?: number;
}

type CounterOrReason = WriteCounter | string;

const SEE_TABLE = 'Name it in a device table';
/** A GiB. A count below this is more likely in some larger unit than from a drive that has hardly been written. */
const LEAST_BELIEVABLE_SECTORS = 2n ** 21n;
const RELIABILITY_DEGRADED = 0b100;
const MICRON_HOST_SECTORS = 246;

function rawOf({ attributes }: SmartReport, id: number | undefined): bigint | undefined {
  return attributes.find((attribute) => attribute.id === id)?.raw;
}

/** Micron and Crucial count host writes both in sectors and in pages, some of which go out partly filled. */
function pageBytes(report: SmartReport, hostPages: bigint): number | undefined {
  const filledBytes =
    (Number(rawOf(report, MICRON_HOST_SECTORS)) * (report.sectorBytes ?? 512)) / Number(hostPages);
  return [4, 8, 16, 32, 64]
    .map((kibibytes) => kibibytes * KIB)
    .find((bytes) => filledBytes > 0.7 * bytes && filledBytes < 1.02 * bytes);
}

/** Undefined when the drive lacks one of the attributes. */
function readCounter(
  report: SmartReport,
  counter: AttributeCounter | undefined,
): CounterOrReason | undefined {
  if (counter === undefined) return undefined;
  const { attributes, unit } = counter;
  const counts = attributes.flatMap((id) => rawOf(report, id) ?? []);
  if (counts.length < attributes.length) return undefined;
  const source = `SMART attribute ${attributes.join(' + ')}`;
  const unitBytes =
    unit === 'page' ? pageBytes(report, counts[0]!) : unit === 'sector' ? (report.sectorBytes ?? 512) : unit;
  if (unitBytes === undefined)
    return `${source} counts pages of an unknown size. Give the unit in a device table`;
  return { count: counts.reduce((sum, count) => sum + count).toString(), unitBytes, source };
}

function readNamed(report: SmartReport, known: readonly NamedCounter[]): CounterOrReason | undefined {
  for (const { names, id, unit } of known) {
    const found = names.flatMap(
      (name) => report.attributes.findLast((each) => each.name === name && each.id === (id ?? each.id)) ?? [],
    );
    if (found.length < names.length) continue;
    const { name, raw, id: firstId } = found[0]!;
    if (name === GUESSED_NAME && raw < LEAST_BELIEVABLE_SECTORS)
      return `SMART attribute ${firstId} reads ${raw}, too little to be in sectors. Give its unit in a device table`;
    return readCounter(report, { attributes: found.map((each) => each.id), unit });
  }
  return undefined;
}

/** What a user's table names is never replaced by a guess. */
function readStated(report: SmartReport, counter: AttributeCounter | undefined): CounterOrReason | undefined {
  if (counter === undefined) return undefined;
  const lacking = `the drive lacks SMART attribute ${counter.attributes.join(' or ')}, which the device table names`;
  return readCounter(report, counter) ?? lacking;
}

function standardHostCounter(report: SmartReport): WriteCounter | undefined {
  const { sectorsWritten, megabytesWritten, sectorBytes = 512 } = report;
  if (sectorsWritten !== undefined)
    return { count: `${sectorsWritten}`, unitBytes: sectorBytes, source: 'ATA device statistics' };
  if (megabytesWritten)
    return { count: `${megabytesWritten}`, unitBytes: 1e6, source: 'SCSI write counter log' };
  return undefined;
}

function whyNoNand({ rotates, attributes }: SmartReport): string {
  if (rotates) return 'a hard disk has no NAND';
  if (attributes.length === 0) return 'smartctl shows no NAND write counter for this drive';
  return `no SMART attribute of this drive is known to count NAND writes. ${SEE_TABLE}`;
}

function faultsOf({ attributes, grownDefects, uncorrectedReads }: SmartReport): FaultCounts {
  const counts = Object.entries(FAULT_ATTRIBUTES).flatMap(([key, [id, name]]) => {
    const found = attributes.find((each) => each.id === id && name.test(each.name));
    // Some drives keep other figures in the upper bytes.
    return found ? [[key, Number(found.raw & 0xffffffffn)] as const] : [];
  });
  return withoutUndefined({
    badBlocks: grownDefects,
    uncorrectableReads: uncorrectedReads,
    ...Object.fromEntries(counts),
  });
}

/** `table` is the user's, which comes before the built-in one. */
export function healthOfReport(report: SmartReport, table: readonly DeviceEntry[]): Health {
  const { model, modelFamily, temperatureCelsius, attributes, nvme } = report;
  const facts = { collector: 'smartctl', modelFamily, ...ratingsOf([...table, ...BUILT_IN_DEVICES], model) };
  if (nvme)
    return {
      ...smartLogHealth(nvme, 'smartctl does not read the NVMe logs that count NAND writes'),
      ...facts,
    };

  const [stated, builtIn] = [lookUpDevice(table, model), lookUpDevice(BUILT_IN_DEVICES, model)];
  const host =
    readStated(report, stated.hostWrites) ??
    standardHostCounter(report) ??
    readCounter(report, builtIn.hostWrites) ??
    readNamed(report, NAMED_HOST_COUNTERS) ??
    `no host write counter is known for this drive${attributes.length > 0 ? `. ${SEE_TABLE}` : ''}`;
  const nand =
    readStated(report, stated.nandWrites) ??
    readCounter(report, builtIn.nandWrites) ??
    readNamed(report, NAMED_NAND_COUNTERS) ??
    whyNoNand(report);
  const wearRange =
    rawOf(report, stated.wearRangeAttribute) ??
    attributes.find(({ name }) => name === 'Wear_Range_Delta')?.raw;
  return {
    ...facts,
    hostWritten: typeof host === 'string' ? undefined : host,
    nandWritten: typeof nand === 'string' ? undefined : nand,
    missingReason: [host, nand].filter((counter) => typeof counter === 'string').join('; ') || undefined,
    temperatureCelsius,
    criticalWarning: report.failing ? RELIABILITY_DEGRADED : undefined,
    faults: faultsOf(report),
    wearRange: wearRange === undefined ? undefined : Number(wearRange),
  };
}
