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
import type { Health, WriteCounter } from '../../model/results/health.js';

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

const counts = (counter: WriteCounter | undefined): boolean => counter !== undefined && counter.count !== '0';

export function createNvmeCollector(nvme: Nvme, table: readonly DeviceEntry[]): () => Promise<Health> {
  let probed: Awaited<ReturnType<typeof probe>> | undefined;
  /** The first log that was seen to count. It is kept, so that a test's two readings have one source. */
  let chosen = -1;
  return async () => {
    const { model, logs } = (probed ??= await probe(nvme));
    // Together, so that I/O moves the two counters apart as little as possible.
    const [smartLog, ...extras] = await Promise.all([
      getLog(nvme, LOG_ID.smart, LOG_BYTES).then(parseSmartLog),
      ...logs.map((read) => read().catch((): NandLog => ({}))),
    ]);
    if (chosen < 0) chosen = extras.findIndex(({ nandWritten }) => counts(nandWritten));
    const extra = extras[Math.max(0, chosen)] ?? {};
    const smart = smartLogHealth(smartLog, NO_NAND_LOG);
    const finer = extra.hostWritten && extra.hostWritten.unitBytes < smart.hostWritten!.unitBytes;
    // Beside a NAND counter that counts, a host counter at 0 is one that the drive does not keep.
    const hostWritten =
      finer && (counts(extra.hostWritten) || !counts(extra.nandWritten))
        ? extra.hostWritten
        : smart.hostWritten;
    return {
      collector: 'nvme-cli',
      ...smart,
      ...ratingsOf(table, model),
      hostWritten,
      nandWritten: extra.nandWritten,
      missingReason: extra.nandWritten ? undefined : smart.missingReason,
      wearRange: extras.find(({ wearRange }) => wearRange !== undefined)?.wearRange,
      // The logs count the same events where a drive keeps several.
      throttleEvents: Math.max(...[smart, ...extras].map(({ throttleEvents = 0 }) => throttleEvents)),
      faults: Object.assign({}, smart.faults, ...extras.map(({ faults }) => faults)) as Health['faults'],
    };
  };
}
