// A drive that cannot place still accepts the write, so a route is offered only on the drive's or the kernel's word.
import { messageOf } from '../../../model/errors.js';
import { KIB } from '../../../model/units.js';
import type { PlacementRoute } from '../../../model/workload/region.js';
import type { PlacementSupport } from '../../device.js';
import type { Host } from '../host.js';
import type { Sysfs } from '../sysfs.js';
import { blockDirectory, genericNameOf, nodeOf, wholeDiskOf } from '../topology.js';
import type { Drive } from './drive.js';
import { identifyController, identifyFormat, type Namespace, readPage } from './nvme.js';

const DIRECTIVE_RECEIVE = 0x1a;
const IO_MANAGEMENT_RECEIVE = 0x12;
const DIRECTIVE = { identify: 0, streams: 1, fdp: 2 };
const HANDLES = { bytes: 4096, countAt: 14, firstAt: 16, entryBytes: 32 };
const PAGE_BYTES = 4096;

type Tagging = { mechanism: 'nvme-fdp' | 'nvme-streams'; directiveIds: number[]; writeStreams?: number[] };

const missing = (missingReason: string): PlacementSupport => ({ routes: [], missingReason });

function directiveParameters(namespace: Namespace, type: number, bytes: number): Promise<Buffer> {
  return readPage(namespace, {
    opcode: DIRECTIVE_RECEIVE,
    cdw10: bytes / 4 - 1,
    cdw11: (type << 8) | 1,
    bytes,
  });
}

/**
 * One id for each reclaim unit handle, though a handle is listed once for every reclaim group. Untagged writes go to
 * placement handle 0, so no tag gets that one. The kernel's write stream n is the nth entry of the same list.
 */
async function fdpTagging(namespace: Namespace): Promise<Tagging> {
  const { bytes, countAt, firstAt, entryBytes } = HANDLES;
  const command = {
    queue: 'io',
    opcode: IO_MANAGEMENT_RECEIVE,
    cdw10: 1,
    cdw11: bytes / 4 - 1,
    bytes,
  } as const;
  const page = await readPage(namespace, command);
  const count = Math.min(page.readUInt16LE(countAt), Math.floor((bytes - firstAt) / entryBytes));
  const entries = Array.from({ length: count }, (_, index) => ({
    id: page.readUInt16LE(firstAt + index * entryBytes),
    handle: page.readUInt16LE(firstAt + index * entryBytes + 2),
    stream: index + 1,
  }));
  const untagged = entries.find(({ id }) => id === 0) ?? entries[0];
  const own = entries.filter(
    (entry) =>
      entry.handle !== untagged?.handle && entry === entries.find(({ handle }) => handle === entry.handle),
  );
  return {
    mechanism: 'nvme-fdp',
    directiveIds: own.map(({ id }) => id),
    writeStreams: own.map(({ stream }) => stream),
  };
}

/** The streams allocated to the namespace, or else those of the shared pool. */
async function directiveStreamIds(namespace: Namespace): Promise<number[]> {
  const page = await directiveParameters(namespace, DIRECTIVE.streams, 32);
  return Array.from({ length: page.readUInt16LE(22) || page.readUInt16LE(2) }, (_, index) => index + 1);
}

const enableArguments = (path: string, id: number, type: number): string[] => [
  ...['dir-send', path, `--namespace-id=${id}`, '--dir-type=0', '--dir-oper=1'],
  ...[`--target-dir=${type}`, '--endir=1'],
];

/** A controller reset switches the streams directive off. This puts back what the user had switched on. */
export async function restoreStreams({ run, path, id }: Namespace): Promise<void> {
  await run('nvme', enableArguments(path, id, DIRECTIVE.streams), { allowFailure: true });
}

async function taggingOf(namespace: Namespace, shownPath: string): Promise<Tagging | string> {
  const { can } = await identifyController(namespace);
  const none = can.fdp
    ? 'the drive has FDP, but it is switched off for this namespace ("nvme fdp" and "nvme set-feature" set it up)'
    : 'the drive has neither FDP nor the streams directive';
  if (!can.directives) return none;
  const page = await directiveParameters(namespace, DIRECTIVE.identify, PAGE_BYTES);
  const [supported, enabled] = [page.readUInt8(0), page.readUInt8(32)];
  if (enabled & (1 << DIRECTIVE.fdp)) return fdpTagging(namespace);
  if (enabled & (1 << DIRECTIVE.streams))
    return { mechanism: 'nvme-streams', directiveIds: await directiveStreamIds(namespace) };
  const name = (['fdp', 'streams'] as const).find((one) => supported & (1 << DIRECTIVE[one]));
  if (name === undefined) return none;
  const command = `nvme ${enableArguments(shownPath, namespace.id, DIRECTIVE[name]).join(' ')}`;
  return `the drive's ${name === 'fdp' ? 'FDP' : name} directive is switched off ("${command}" switches it on)`;
}

function kernelIsAtLeast(sysfs: Sysfs, major: number, minor: number): boolean {
  const [own = 0, ownMinor = 0] = (sysfs.text('/proc/sys/kernel/osrelease') ?? '').split(/\D/).map(Number);
  return own > major || (own === major && ownMinor >= minor);
}

async function nvmePlacement({ sysfs, run }: Host, drive: Drive, path: string): Promise<PlacementSupport> {
  const disk = wholeDiskOf(sysfs, drive.name);
  const queue = (attribute: string): number =>
    sysfs.number(`${blockDirectory(disk)}/queue/${attribute}`) ?? 0;
  const namespace = { run, path, id: drive.label.namespaceId ?? 0 };
  const tagging = await taggingOf(namespace, nodeOf(disk));
  if (typeof tagging === 'string') return missing(tagging);
  const { mechanism, directiveIds, writeStreams = [] } = tagging;
  const tags = directiveIds.length;
  if (tags === 0) return missing('the namespace has no placement id beside that of untagged writes');
  const routes: PlacementRoute[] = [];
  const streamIds = writeStreams.filter((stream) => stream <= queue('max_write_streams'));
  if (streamIds.length > 0) routes.push({ mechanism: 'write-stream', tags: streamIds.length, streamIds });
  const passthroughPath = nodeOf(genericNameOf(disk));
  const obstacle = [
    disk !== drive.name && 'a whole namespace, not a partition',
    !(kernelIsAtLeast(sysfs, 5, 19) && sysfs.stat(passthroughPath)) && `Linux 5.19 and ${passthroughPath}`,
    (await identifyFormat(namespace)).metadataBytes > 0 && 'a sector format without metadata',
  ].find(Boolean);
  if (!obstacle) {
    const maxTransferBytes = Math.min(queue('max_hw_sectors_kb') * KIB, queue('max_segments') * PAGE_BYTES);
    routes.push({
      mechanism,
      directiveIds,
      tags,
      passthroughPath,
      namespaceId: namespace.id,
      maxTransferBytes,
    });
  }
  return routes.length > 0 ? { routes } : missing(`NVMe passthrough needs ${obstacle}`);
}

/**
 * Since Linux 5.18 only the SCSI disk driver sends lifetime hints (from 6.9), as group numbers, to a drive that sets
 * RSCS in VPD page 0xB7. It caps them at the drive's permanent streams, a count that it gives only in its log.
 */
async function hintPlacement({ sysfs, run }: Host, drive: Drive): Promise<PlacementSupport> {
  const disk = wholeDiskOf(sysfs, drive.name);
  if (!((sysfs.bytes(`${blockDirectory(disk)}/device/vpd_pgb7`)?.[5] ?? 0) & 1)) {
    return missing('neither the drive nor its driver takes placement');
  }
  const line = `[${disk}] permanent stream count = `;
  const { stdout } = await run('dmesg', []);
  const count = stdout.includes(line) ? parseInt(stdout.slice(stdout.lastIndexOf(line) + line.length)) : 0;
  // Hints are 2 to 5, and the streams are numbered from 0.
  const tags = Math.min(4, count - 2);
  return tags >= 2
    ? { routes: [{ mechanism: 'write-hint', tags }] }
    : missing("the kernel's log does not show enough permanent streams on the drive");
}

export async function probePlacement(
  host: Host,
  drive: Drive,
  path: string,
  raw: boolean,
): Promise<PlacementSupport> {
  try {
    if (drive.transport === 'nvme') {
      const support = await nvmePlacement(host, drive, path);
      return raw || support.routes.length === 0
        ? support
        : missing('a filesystem passes no placement to an NVMe drive. Use --raw-disk');
    }
    const support = await hintPlacement(host, drive);
    return !raw || support.routes.length === 0
      ? support
      : missing('this drive takes lifetime hints, which are set on files. Leave out --raw-disk');
  } catch (error) {
    return missing(`the drive could not be asked: ${messageOf(error).replace(/\.$/, '')}`);
  }
}
