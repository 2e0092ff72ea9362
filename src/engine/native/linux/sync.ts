import { READ, TRIM, WRITE } from '../../requests/request-source.js';
import type { Backend, BackendSetup, Request } from '../backend.js';
import type { BackendTraits } from '../platform.js';
import { PUNCH_HOLE } from './files.js';
import { Halves, libc } from './libc.js';
import { store64, Structure } from './memory.js';

const BLKDISCARD = 0x1277;

/** One blocking call for each I/O. Its thread has one lane, of depth 1. */
class Sync implements Backend {
  readonly features = [];
  private readonly calls = libc();
  private readonly address = new Halves();
  private readonly offset = new Halves();
  private readonly timeout = new Structure(16);
  private readonly range = new Structure(16);
  private readonly addresses: Float64Array;
  private readonly fd: number;
  private readonly block: boolean;
  private queued: Request | undefined = undefined;
  private completed: Request | undefined = undefined;

  constructor({ files, memories }: BackendSetup) {
    this.addresses = Float64Array.from(memories, ({ address }) => address);
    this.fd = files[0]!.handle;
    this.block = files[0]!.region.kind === 'block';
  }

  queue(request: Request): void {
    const address = this.addresses[request.memory]! + request.memoryOffsetBytes;
    this.address.low = address | 0;
    this.address.high = (address / 2 ** 32) | 0;
    this.offset.low = request.offsetBytes | 0;
    this.offset.high = (request.offsetBytes / 2 ** 32) | 0;
    this.queued = request;
  }

  exchange(waitNs: number): void {
    const request = this.queued;
    if (request !== undefined) {
      const result = this.perform(request);
      if (result < 0) request.result = -this.calls.errno();
      else request.result = request.operation <= WRITE ? result : request.lengthBytes;
      this.completed = request;
      this.queued = undefined;
    } else if (waitNs > 0) {
      this.timeout.words[2] = waitNs;
      this.calls.nanosleep(this.timeout.pointer, 0);
    }
  }

  private perform(request: Request): number {
    const { calls, fd, address, offset } = this;
    const { operation, lengthBytes } = request;
    if (operation === READ) return calls.pread(fd, address, lengthBytes, offset);
    if (operation === WRITE) return calls.pwrite(fd, address, lengthBytes, offset);
    if (operation !== TRIM) return calls.fdatasync(fd);
    if (!this.block) return calls.fallocate(fd, PUNCH_HOLE, offset, lengthBytes);
    store64(this.range.words, 0, request.offsetBytes);
    this.range.words[2] = lengthBytes;
    return calls.ioctl(fd, BLKDISCARD, this.range.pointer);
  }

  reap(): Request | undefined {
    const request = this.completed;
    this.completed = undefined;
    return request;
  }

  close(): void {}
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
