import { type NandLog, smartLogHealth } from '../../../parsers/health/nvme-health.js';
import {
  FDP_LOG_BYTES,
  LOG_BYTES,
  parseController,
  parseEnduranceGroupId,
  parseEnduranceLog,
  parseFdpLog,
  parseIntelLog,
  parseOcpLog,
  parseOcpUuidIndex,
  parseSmartLog,
} from '../../../parsers/health/nvme-log-pages.js';
import { type DeviceEntry, ratingsOf } from '../../model/results/device-table.js';
import type { Health } from '../../model/results/health.js';

/** Runs `nvme COMMAND DRIVE ...` and gives its binary output. */
export type Nvme = (command: string, ...args: string[]) => Promise<Uint8Array>;
type ReadLog = () => Promise<NandLog>;

const LOG_ID = { smart: 0x02, enduranceGroup: 0x09, fdpStatistics: 0x22, ocp: 0xc0, intel: 0xca };
/** Intel and Solidigm. Other vendors put other things in log 0xCA. */
const INTEL_LOG_VENDORS = [0x8086, 0x025e];
const BINARY = '--output-format=binary';
const NO_NAND_LOG = 'the drive counts NAND writes in none of the FDP, OCP, Intel and endurance group logs';

function getLog(nvme: Nvme, id: number, lengthBytes: number, ...args: string[]): Promise<Uint8Array> {
  return nvme('get-log', `--log-id=${id}`, `--log-len=${lengthBytes}`, ...args, '--raw-binary');
}

/** The logs that the drive answers, finest first. Asked once, since a refusal may add to the drive's error log. */
async function probe(nvme: Nvme): Promise<{ model: string; logs: ReadLog[] }> {
  const { vendorId, model, has } = parseController(await nvme('id-ctrl', BINARY));
  const identify = (command: string, parse: (bytes: Uint8Array) => number): Promise<number> =>
    nvme(command, BINARY)
      .then(parse)
      .catch(() => 0);
  const group = has.enduranceGroups || has.fdp ? await identify('id-ns', parseEnduranceGroupId) : 0;
  const uuidIndex = has.uuidList ? await identify('id-uuid', parseOcpUuidIndex) : 0;
  const [inGroup, byUuid] = [`--lsi=${group}`, uuidIndex > 0 ? [`--uuid-index=${uuidIndex}`] : []];
  const candidates: [boolean, ReadLog][] = [
    [
      group > 0 && has.fdp,
      () => getLog(nvme, LOG_ID.fdpStatistics, FDP_LOG_BYTES, inGroup).then(parseFdpLog),
    ],
    [true, () => getLog(nvme, LOG_ID.ocp, LOG_BYTES, ...byUuid).then(parseOcpLog)],
    [INTEL_LOG_VENDORS.includes(vendorId), () => getLog(nvme, LOG_ID.intel, LOG_BYTES).then(parseIntelLog)],
    [group > 0, () => getLog(nvme, LOG_ID.enduranceGroup, LOG_BYTES, inGroup).then(parseEnduranceLog)],
  ];
  const logs: ReadLog[] = [];
  for (const [possible, read] of candidates) {
    if (possible && (await read().catch(() => undefined))) logs.push(read);
  }
  return { model, logs };
}

async function firstThatCounts(logs: readonly ReadLog[]): Promise<NandLog> {
  for (const read of logs) {
    const log = await read().catch(() => undefined);
    if (log?.nandWritten) return log;
  }
  return {};
}

export function createNvmeCollector(nvme: Nvme, table: readonly DeviceEntry[]): () => Promise<Health> {
  let probed: Awaited<ReturnType<typeof probe>> | undefined;
  return async () => {
    const { model, logs } = (probed ??= await probe(nvme));
    // Together, so that I/O moves the two counters apart as little as possible.
    const [smartLog, extra] = await Promise.all([
      getLog(nvme, LOG_ID.smart, LOG_BYTES).then(parseSmartLog),
      firstThatCounts(logs),
    ]);
    const smart = smartLogHealth(smartLog, NO_NAND_LOG);
    const [hostWritten] = [smart.hostWritten, extra.hostWritten]
      .filter((counter) => counter !== undefined)
      .sort((a, b) => a.unitBytes - b.unitBytes);
    return {
      collector: 'nvme-cli',
      ...smart,
      ...ratingsOf(table, model),
      hostWritten,
      nandWritten: extra.nandWritten,
      missingReason: !extra.nandWritten
        ? smart.missingReason
        : hostWritten
          ? undefined
          : 'the host counter reads zero',
      wearRange: extra.wearRange,
      // The two count the same events where a drive keeps both.
      throttleEvents: Math.max(smart.throttleEvents ?? 0, extra.throttleEvents ?? 0),
    };
  };
}
