// What the kernel says of the device under a path.
import { existsSync, readFileSync, realpathSync, statfsSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { KIB } from '../../../model/units.js';
import type { NvmeNamespace } from '../backend.js';

/** The superblock magic of ext4 and xfs. Other filesystems may fail a polled I/O. */
const POLLING_FILESYSTEMS = [0xef53, 0x58465342];
const SEGMENT_BYTES = 4096;
/** A command's count of blocks has 16 bits. */
const MAX_COMMAND_BYTES = 2 ** 16 * 512;

/** The folder of a device node or, for a file, of the device that holds it. It may not exist. */
export function sysfsFolder(status: BigIntStats): string {
  const number = status.isBlockDevice() || status.isCharacterDevice() ? status.rdev : status.dev;
  const major = ((number >> 8n) & 0xfffn) | ((number >> 32n) & ~0xfffn);
  const minor = (number & 0xffn) | ((number >> 12n) & 0xffffff00n);
  return `/sys/dev/${status.isCharacterDevice() ? 'char' : 'block'}/${major}:${minor}`;
}

/** NaN when there is no such file. */
function readNumber(folder: string, name: string): number {
  const path = join(folder, name);
  return existsSync(path) ? Number(readFileSync(path, 'utf8')) : NaN;
}

function deviceUnder(path: string): { folder: string; isNode: boolean } | undefined {
  const status = statSync(path, { bigint: true, throwIfNoEntry: false });
  const link = status && sysfsFolder(status);
  return link && existsSync(link)
    ? { folder: realpathSync(link), isNode: status.isBlockDevice() }
    : undefined;
}

export function whyNotPolled(path: string): string | undefined {
  const device = deviceUnder(path);
  if (!device || (!device.isNode && !POLLING_FILESYSTEMS.includes(statfsSync(path).type)))
    return 'polling needs a disk, or ext4 or xfs on one';
  const disk = existsSync(join(device.folder, 'partition')) ? dirname(device.folder) : device.folder;
  if (readNumber(disk, 'queue/io_poll') === 1) return undefined;
  return `${basename(disk)} has no poll queues; an NVMe drive gets them when Linux boots with nvme.poll_queues=4, or as many as it has polling threads`;
}

/** How to send commands to the namespace at `path`, or why not. */
export function namespaceAt(path: string): NvmeNamespace | string {
  const device = deviceUnder(path);
  const folder = device?.isNode ? device.folder : '';
  if (!/^nvme\d+n\d+$/.test(basename(folder))) return 'it needs a whole NVMe namespace as --target';
  const passthroughPath = `/dev/${basename(folder).replace('nvme', 'ng')}`;
  if (!existsSync(passthroughPath)) return `${passthroughPath} is missing; a container must be given it too`;
  if (
    readNumber(folder, 'metadata_bytes') > 0 ||
    readNumber(folder, 'integrity/device_is_integrity_capable') > 0
  )
    return 'it cannot carry the metadata that this namespace keeps with each sector';
  const maxTransferBytes = Math.min(
    MAX_COMMAND_BYTES,
    readNumber(folder, 'queue/max_hw_sectors_kb') * KIB,
    // A buffer that is not on huge pages takes a segment for each page.
    2 ** Math.floor(Math.log2(readNumber(folder, 'queue/max_segments'))) * SEGMENT_BYTES,
  );
  return { passthroughPath, namespaceId: readNumber(folder, 'nsid'), maxTransferBytes };
}
