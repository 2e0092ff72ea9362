import { store64, Structure } from '../../../system/ffi.js';
import { TRIM } from '../../requests/request-source.js';
import type { BackendSetup, Request } from '../backend.js';
import type { BackendTraits } from '../platform.js';
import { PosixSync } from '../portable/sync.js';
import { PUNCH_HOLE } from './files.js';
import { libc } from './libc.js';

const BLKDISCARD = 0x1277;

class Sync extends PosixSync {
  private readonly calls = libc();
  private readonly range = new Structure(16);
  private readonly block: boolean;

  constructor(setup: BackendSetup) {
    super(setup);
    this.block = setup.files[0]!.region.kind === 'block';
  }

  protected flushOrTrim(request: Request): number {
    const { calls, fd, offset } = this;
    const { operation, lengthBytes } = request;
    if (operation !== TRIM) return calls.fdatasync(fd);
    if (!this.block) return calls.fallocate(fd, PUNCH_HOLE, offset, lengthBytes);
    store64(this.range.words, 0, request.offsetBytes);
    store64(this.range.words, 2, lengthBytes);
    return calls.ioctl(fd, BLKDISCARD, this.range.pointer);
  }
}

export const sync: BackendTraits = {
  name: 'sync',
  synchronous: true,
  queuesBufferedIo: true,
  placementMechanisms: ['write-hint'],
  canTrim: () => true,
  probe: () => undefined,
  create: (setup) => new Sync(setup),
};
