import { closeSync, existsSync, fstatSync, openSync, realpathSync } from 'node:fs';
import { RunError } from '../../../model/errors.js';
import { store64, Structure } from '../../../system/ffi.js';
import { READ, TRIM, WRITE } from '../../requests/request-source.js';
import type { NvmeNamespace, OpenFile, Request } from '../backend.js';
import type { OpenRequest } from '../platform.js';
import { libc } from './libc.js';
import { sysfsFolder } from './sysfs.js';

/** Added to a command's status, to keep it apart from the values of errno. */
export const NVME_STATUS_BASE = 0x10000;
export const NVME_URING_CMD_IO = 0xc0484e80 | 0;
const NVME_IOCTL_ID = 0x4e40;

/** struct nvme_uring_cmd, in 32-bit words. */
const COMMAND = {
  opcode: 0,
  namespace: 1,
  address: 6,
  dataLength: 9,
  cdw10: 10,
  cdw11: 11,
  cdw12: 12,
  cdw13: 13,
};
/** By operation: read, write, dataset management, flush. */
const OPCODES = Int32Array.of(0x02, 0x01, 0x09, 0x00);
const FORCE_UNIT_ACCESS = 1 << 30;
const DIRECTIVE_TYPES = { 'nvme-streams': 1 << 20, 'nvme-fdp': 2 << 20 };
const DEALLOCATE = 1 << 2;
const RANGE_BYTES = 16;

/** The controller, or the subsystem, that a device node's namespace belongs to. */
function ownerOf(fd: number): string | undefined {
  // A partition has no such link.
  const link = `${sysfsFolder(fstatSync(fd, { bigint: true }))}/device`;
  return existsSync(link) ? realpathSync(link) : undefined;
}

/** Commands address the namespace from its first block, so the region must lie on that very namespace, whole. */
export function openPassthrough(
  route: NvmeNamespace,
  { region, access }: OpenRequest,
  regionFd: number,
): number {
  const fd = openSync(route.passthroughPath, access === 'read' ? 'r' : 'r+');
  const owner = region.kind === 'block' ? ownerOf(regionFd) : undefined;
  const same =
    owner !== undefined &&
    owner === ownerOf(fd) &&
    [regionFd, fd].every((descriptor) => libc().ioctl(descriptor, NVME_IOCTL_ID, null) === route.namespaceId);
  if (same) return fd;
  closeSync(fd);
  throw new RunError(
    `${route.passthroughPath} is not the same NVMe namespace as ${region.path}, so nothing was sent to it. Passthrough needs a whole namespace and --raw-disk.`,
  );
}

/** Writes one stream's I/Os as NVMe commands, with any placement directive on the writes. */
export class NvmeCommands {
  private readonly namespaceId: number;
  private readonly sectorBytes: number;
  private readonly writeCdw12: number;
  private readonly writeCdw13: number;
  /** One dataset-management range for each of the thread's requests. */
  private readonly ranges: Structure;
  private readonly rangesAddress: number;

  constructor({ namespace, region, placement, writeThrough }: OpenFile, requestCount: number) {
    const { route, tag = 0 } = placement ?? {};
    const directs = route !== undefined && 'directiveIds' in route;
    this.namespaceId = namespace!.namespaceId;
    this.sectorBytes = region.sectorBytes;
    this.writeCdw12 =
      (directs ? DIRECTIVE_TYPES[route.mechanism] : 0) | (writeThrough ? FORCE_UNIT_ACCESS : 0);
    this.writeCdw13 = directs ? route.directiveIds[tag - 1]! << 16 : 0;
    this.ranges = new Structure(requestCount * RANGE_BYTES);
    this.rangesAddress = Number(this.ranges.pointer);
  }

  /** Fills in the zeroed command at `words[at]`. `addresses` are those of the thread's memories. */
  write(request: Request, addresses: Float64Array, words: Int32Array, at: number): void {
    const { operation, lengthBytes } = request;
    const firstBlock = request.offsetBytes / this.sectorBytes;
    const blocks = lengthBytes / this.sectorBytes;
    words[at + COMMAND.opcode] = OPCODES[operation]!;
    words[at + COMMAND.namespace] = this.namespaceId;
    if (operation === READ || operation === WRITE) {
      store64(words, at + COMMAND.address, addresses[request.memory]! + request.memoryOffsetBytes);
      words[at + COMMAND.dataLength] = lengthBytes;
      store64(words, at + COMMAND.cdw10, firstBlock);
      words[at + COMMAND.cdw12] = (blocks - 1) | (operation === WRITE ? this.writeCdw12 : 0);
      words[at + COMMAND.cdw13] = operation === WRITE ? this.writeCdw13 : 0;
    } else if (operation === TRIM) {
      const range = (request.index * RANGE_BYTES) >> 2;
      this.ranges.words[range + 1] = blocks;
      store64(this.ranges.words, range + 2, firstBlock);
      store64(words, at + COMMAND.address, this.rangesAddress + request.index * RANGE_BYTES);
      words[at + COMMAND.dataLength] = RANGE_BYTES;
      words[at + COMMAND.cdw11] = DEALLOCATE;
    }
  }
}
