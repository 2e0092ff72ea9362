import { Halves, Structure } from '../../../system/ffi.js';
import { READ, WRITE } from '../../requests/request-source.js';
import type { BackendSetup, Request } from '../backend.js';
import { BlockingBackend } from '../blocking.js';
import { posix } from './posix.js';

/** pread and pwrite. How to flush and trim differs between systems. */
export abstract class PosixSync extends BlockingBackend {
  protected readonly fd: number;
  protected readonly offset = new Halves();
  private readonly posix = posix();
  private readonly address = new Halves();
  private readonly timeout = new Structure(16);
  private readonly addresses: Float64Array;

  constructor({ files, memories }: BackendSetup) {
    super();
    this.addresses = Float64Array.from(memories, ({ address }) => address);
    this.fd = files[0]!.handle;
  }

  /** Gives -1 on failure, and leaves errno set. */
  protected abstract flushOrTrim(request: Request): number;

  protected prepare(request: Request): void {
    const address = this.addresses[request.memory]! + request.memoryOffsetBytes;
    this.address.low = address | 0;
    this.address.high = (address / 2 ** 32) | 0;
    this.offset.low = request.offsetBytes | 0;
    this.offset.high = (request.offsetBytes / 2 ** 32) | 0;
  }

  protected perform(request: Request): number {
    const { posix, fd, address, offset } = this;
    const { operation, lengthBytes } = request;
    let result: number;
    if (operation === READ) result = posix.pread(fd, address, lengthBytes, offset);
    else if (operation === WRITE) result = posix.pwrite(fd, address, lengthBytes, offset);
    else result = this.flushOrTrim(request) < 0 ? -1 : lengthBytes;
    return result < 0 ? -posix.errno() : result;
  }

  protected sleep(waitNs: number): void {
    this.timeout.words[2] = waitNs;
    this.posix.nanosleep(this.timeout.pointer, 0);
  }
}
