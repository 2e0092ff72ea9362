// NVMe's binary structures, which unlike nvme-cli's JSON are the same in every version. Offsets are in bytes, and
// agree with libnvme's types and with nvme-cli's OCP and Intel plugins.
import { InputError } from '../../src/model/errors.js';
import { MIB } from '../../src/model/units.js';
import {
  celsiusOf,
  enduranceLog,
  fdpLog,
  type NandLog,
  nvmeCounter,
  OCP_GUID,
  ocpLog,
  type SmartLog,
  wearRangeOf,
} from './nvme-health.js';

export const LOG_BYTES = 512;
export const FDP_LOG_BYTES = 64;
const IDENTIFY_BYTES = 4096;

const SMART = {
  criticalWarning: 0,
  kelvin: 1,
  spare: 3,
  dataUnitsWritten: 48,
  mediaErrors: 160,
  hotMinutes: [192, 196],
  throttleCounts: [216, 220],
  throttleSeconds: [224, 228],
};
const ENDURANCE = { hostWritten: 64, mediaWritten: 80 };
const FDP = { hostWritten: 0, mediaWritten: 16 };
const OCP = { mediaWritten: 0, mostErases: 88, fewestErases: 92, throttleEvents: 96, guid: 496 };
const INTEL_RECORD = { bytes: 12, value: 5 };
const INTEL_KEY = { wear: 0xad, throttle: 0xea, nandWritten: 0xf4, hostWritten: 0xf5 };
const CONTROLLER = { vendor: 0, model: 24, modelEnd: 64, attributes: 96 };
const ATTRIBUTE_BIT = { enduranceGroups: 4, uuidList: 9, fdp: 19 };
const NAMESPACE = { enduranceGroup: 102 };
const UUID_ENTRY = { bytes: 32, uuid: 16 };
const OCP_UUID = 'c194d55be0944794a21d29998f56be6f';

/** Little-endian fields of a structure that has been checked to be whole. */
function fieldsOf(
  bytes: Uint8Array,
  lengthBytes: number,
  name: string,
): { big(offset: number, size?: number): bigint; small(offset: number, size: number): number } {
  if (bytes.length !== lengthBytes)
    throw new InputError(`The ${name} has ${bytes.length} bytes, not ${lengthBytes}.`);
  const big = (offset: number, size = 16): bigint =>
    bytes.subarray(offset, offset + size).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return { big, small: (offset, size) => Number(big(offset, size)) };
}

export function parseSmartLog(bytes: Uint8Array): SmartLog {
  const { big, small } = fieldsOf(bytes, LOG_BYTES, 'SMART log');
  return {
    dataUnitsWritten: big(SMART.dataUnitsWritten),
    temperatureCelsius: celsiusOf(small(SMART.kelvin, 2)),
    criticalWarning: small(SMART.criticalWarning, 1),
    // Emulated drives leave the spare and its threshold at 0.
    sparePercent: small(SMART.spare, 2) === 0 ? undefined : small(SMART.spare, 1),
    mediaErrors: small(SMART.mediaErrors, 16),
    hotMinutes: SMART.hotMinutes.map((offset) => small(offset, 4)),
    throttleCounts: SMART.throttleCounts.map((offset) => small(offset, 4)),
    throttleSeconds: SMART.throttleSeconds.map((offset) => small(offset, 4)),
  };
}

export function parseEnduranceLog(bytes: Uint8Array): NandLog {
  const { big } = fieldsOf(bytes, LOG_BYTES, 'endurance group log');
  return enduranceLog(big(ENDURANCE.hostWritten), big(ENDURANCE.mediaWritten));
}

export function parseFdpLog(bytes: Uint8Array): NandLog {
  const { big } = fieldsOf(bytes, FDP_LOG_BYTES, 'FDP statistics log');
  return fdpLog(big(FDP.hostWritten), big(FDP.mediaWritten));
}

export function parseOcpLog(bytes: Uint8Array): NandLog {
  const { big, small } = fieldsOf(bytes, LOG_BYTES, 'OCP log');
  if (big(OCP.guid) !== OCP_GUID) throw new InputError("Log 0xC0 is the vendor's own: it lacks OCP's GUID.");
  const wearRange = wearRangeOf(small(OCP.mostErases, 4), small(OCP.fewestErases, 4));
  return ocpLog(big(OCP.mediaWritten), { wearRange, throttleEvents: small(OCP.throttleEvents, 1) }, small);
}

export function parseIntelLog(bytes: Uint8Array): NandLog {
  const { big, small } = fieldsOf(bytes, LOG_BYTES, 'Intel log');
  const valueOffsets = new Map<number, number>();
  for (let offset = 0; offset + INTEL_RECORD.bytes <= LOG_BYTES; offset += INTEL_RECORD.bytes) {
    if (!valueOffsets.has(bytes[offset]!)) valueOffsets.set(bytes[offset]!, offset + INTEL_RECORD.value);
  }
  const [nand, host] = [valueOffsets.get(INTEL_KEY.nandWritten), valueOffsets.get(INTEL_KEY.hostWritten)];
  if (!nand || !host) throw new InputError('Log 0xCA has no NAND and host write records.');
  const [wear, throttle] = [valueOffsets.get(INTEL_KEY.wear), valueOffsets.get(INTEL_KEY.throttle)];
  return {
    hostWritten: nvmeCounter(big(host, 6), 32 * MIB, 'Intel log 0xCA'),
    nandWritten: nvmeCounter(big(nand, 6), 32 * MIB, 'Intel log 0xCA'),
    wearRange: wear && wearRangeOf(small(wear + 2, 2), small(wear, 2)),
    throttleEvents: throttle && small(throttle + 1, 4),
  };
}

export interface Controller {
  vendorId: number;
  model: string;
  has: Record<keyof typeof ATTRIBUTE_BIT, boolean>;
}

export function parseController(bytes: Uint8Array): Controller {
  const { small } = fieldsOf(bytes, IDENTIFY_BYTES, 'controller identity');
  const has = (name: keyof typeof ATTRIBUTE_BIT): boolean =>
    ((small(CONTROLLER.attributes, 4) >>> ATTRIBUTE_BIT[name]) & 1) === 1;
  return {
    vendorId: small(CONTROLLER.vendor, 2),
    model: String.fromCharCode(
      ...bytes.subarray(CONTROLLER.model, CONTROLLER.modelEnd).filter(Boolean),
    ).trim(),
    has: { enduranceGroups: has('enduranceGroups'), uuidList: has('uuidList'), fdp: has('fdp') },
  };
}

/** 0 when the namespace is in none. */
export function parseEnduranceGroupId(bytes: Uint8Array): number {
  return fieldsOf(bytes, IDENTIFY_BYTES, 'namespace identity').small(NAMESPACE.enduranceGroup, 2);
}

/** A drive with a 0xC0 log of its own serves OCP's under this index. 0 when it lists none. */
export function parseOcpUuidIndex(bytes: Uint8Array): number {
  const offset = Buffer.from(bytes).indexOf(OCP_UUID, 0, 'hex');
  return offset % UUID_ENTRY.bytes === UUID_ENTRY.uuid ? Math.floor(offset / UUID_ENTRY.bytes) : 0;
}
