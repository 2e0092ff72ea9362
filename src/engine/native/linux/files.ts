import { closeSync, fdatasyncSync, fstatSync } from 'node:fs';
import { RunError } from '../../../model/errors.js';
import type { OpenFile } from '../backend.js';
import type { OpenRequest } from '../platform.js';
import { openDescriptor } from '../portable/descriptors.js';
import { describeErrno } from '../portable/posix.js';
import { libc } from './libc.js';
import { openPassthrough } from './nvme-passthrough.js';

const BLKGETSIZE64 = 0x80081272;
const F_SET_RW_HINT = 1036;
/** RWH_WRITE_LIFE_SHORT, for tag 1; medium, long and extreme follow. */
const FIRST_LIFETIME_HINT = 2;
const POSIX_FADV_RANDOM = 1;
const POSIX_FADV_SEQUENTIAL = 2;
const POSIX_FADV_DONTNEED = 4;

/** FALLOC_FL_PUNCH_HOLE with FALLOC_FL_KEEP_SIZE: how a file is trimmed. */
export const PUNCH_HOLE = 3;

function sizeOf(fd: number): number {
  const status = fstatSync(fd);
  if (!status.isBlockDevice()) return status.size;
  const size = new BigUint64Array(1);
  libc().ioctl(fd, BLKGETSIZE64, size);
  return Number(size[0]);
}

function setLifetimeHint(fd: number, hint: number): boolean {
  return libc().fcntl(fd, F_SET_RW_HINT, BigUint64Array.of(BigInt(hint))) === 0;
}

export function open(request: OpenRequest): OpenFile {
  const { region, writeThrough, placement, namespace } = request;
  const fd = openDescriptor(request);
  const hinted = placement?.route.mechanism === 'write-hint';
  if (hinted && !setLifetimeHint(fd, FIRST_LIFETIME_HINT + placement.tag - 1)) {
    throw new RunError(
      `Cannot give ${region.path} a lifetime hint: ${describeErrno()}. Remove the placement.`,
    );
  }
  // Read-ahead would make a buffered random read fetch blocks that nobody asked for.
  if (!request.direct)
    libc().posix_fadvise(fd, 0, 0, request.random ? POSIX_FADV_RANDOM : POSIX_FADV_SEQUENTIAL);
  const dropCached = (): void =>
    void libc().posix_fadvise(fd, region.offsetBytes, region.lengthBytes, POSIX_FADV_DONTNEED);
  if (request.invalidate) {
    fdatasyncSync(fd);
    dropCached();
  }
  const handle = namespace ? openPassthrough(namespace, request, fd) : fd;
  return {
    handle,
    region,
    placement,
    namespace,
    writeThrough,
    dropCached,
    sizeBytes: () => sizeOf(fd),
    close() {
      // The hint belongs to the inode, and would outlive this test.
      if (hinted) setLifetimeHint(fd, 0);
      for (const descriptor of new Set([handle, fd])) closeSync(descriptor);
    },
  };
}

export function evict({ handle, namespace }: OpenFile): void {
  if (namespace) return;
  fdatasyncSync(handle);
  // The whole file, since the kernel keeps any folio that reaches past an end of the range.
  libc().posix_fadvise(handle, 0, 0, POSIX_FADV_DONTNEED);
}
