import { constants } from 'node:os';
import { messageOf } from '../../../model/errors.js';
import { store64, Structure } from '../../../system/ffi.js';
import { WRITE } from '../../requests/request-source.js';
import { BackendUnavailable, type Backend, type BackendSetup, type Request } from '../backend.js';
import type { BackendTraits } from '../platform.js';
import { describeErrno } from '../portable/posix.js';
import { batchLimitOf } from './batch-limit.js';
import { libc, SYSCALL, throwUnlessTransient } from './libc.js';

// struct iocb and struct io_event of <linux/aio_abi.h>, in 32-bit words.
const IOCB = { data: 0, opcode: 4, fd: 5, buffer: 6, length: 8, offset: 10, words: 16 } as const;
const EVENT = { data: 0, result: 4, words: 8 } as const;
/** By operation: PREAD, PWRITE, NOOP and FDSYNC. There is no trim, and the kernel refuses NOOP. */
const OPCODES = Int32Array.of(0, 1, 6, 3);

function createContext(events: number): bigint {
  const { words, pointer } = new Structure(8);
  if (libc().syscall(SYSCALL.ioSetup, events, pointer, 0, 0, 0, 0) === 0) {
    return new BigInt64Array(words.buffer)[0]!;
  }
  const advice = libc().errno() === constants.errno.EAGAIN ? '; raise fs.aio-max-nr' : '';
  throw new BackendUnavailable(`io_setup failed: ${describeErrno()}${advice}`);
}

function destroyContext(context: bigint): void {
  libc().syscall(SYSCALL.ioDestroy, context, 0, 0, 0, 0, 0);
}

/** The kernel's own asynchronous I/O, without libaio. */
class Aio implements Backend {
  readonly features = [];
  private readonly syscall = libc().syscall;
  private readonly errno = libc().errno;
  private readonly timeout = new Structure(16);
  private readonly context: bigint;
  private readonly requests: readonly Request[];
  private readonly addresses: Float64Array;
  /** One control block for each request. */
  private readonly blocks: Structure;
  private readonly blocksAddress: number;
  /** The addresses of the blocks that wait to be submitted. */
  private readonly pending: Structure;
  private readonly events: Structure;
  private readonly batchLimit: number;
  private pendingCount = 0;
  private eventCount = 0;
  private nextEvent = 0;

  constructor(setup: BackendSetup) {
    const { requests, files, memories } = setup;
    this.context = createContext(requests.length);
    this.requests = requests;
    this.batchLimit = batchLimitOf(setup);
    this.addresses = Float64Array.from(memories, ({ address }) => address);
    this.blocks = new Structure(requests.length * IOCB.words * 4);
    this.blocksAddress = Number(this.blocks.pointer);
    this.pending = new Structure(requests.length * 8);
    this.events = new Structure(requests.length * EVENT.words * 4);
    for (const { index, lane } of requests) {
      this.blocks.words[index * IOCB.words + IOCB.data] = index;
      this.blocks.words[index * IOCB.words + IOCB.fd] = files[lane]!.handle;
    }
  }

  queue(request: Request): void {
    const words = this.blocks.words;
    const at = request.index * IOCB.words;
    const address = this.addresses[request.memory]! + request.memoryOffsetBytes;
    words[at + IOCB.opcode] = OPCODES[request.operation]!;
    words[at + IOCB.length] = request.lengthBytes;
    store64(words, at + IOCB.buffer, request.operation <= WRITE ? address : 0);
    store64(words, at + IOCB.offset, request.offsetBytes);
    store64(this.pending.words, this.pendingCount++ * 2, this.blocksAddress + at * 4);
  }

  exchange(waitNs: number): void {
    this.nextEvent = this.eventCount = 0;
    while (this.pendingCount > 0 && this.submit());
    if (this.eventCount > 0) return;
    this.timeout.words[2] = this.pendingCount > 0 ? 0 : waitNs;
    const { context, requests, events, timeout } = this;
    const count = this.syscall(
      SYSCALL.ioGetEvents,
      context,
      1,
      requests.length,
      events.pointer,
      timeout.pointer,
      0,
    );
    if (count >= 0) this.eventCount = count;
    else throwUnlessTransient('io_getevents', this.errno());
  }

  /** False when the kernel took nothing. */
  private submit(): boolean {
    const count = Math.min(this.pendingCount, this.batchLimit);
    const submitted = this.syscall(SYSCALL.ioSubmit, this.context, count, this.pending.pointer, 0, 0, 0);
    const taken = submitted < 0 ? this.failFirstPending(this.errno()) : submitted;
    this.pendingCount -= taken;
    if (this.pendingCount > 0) this.pending.words.copyWithin(0, taken * 2, (taken + this.pendingCount) * 2);
    return submitted > 0;
  }

  /** A failed submission is about its first I/O, which is made to complete with that error. Gives how many did. */
  private failFirstPending(errno: number): number {
    if (errno === constants.errno.EAGAIN) return 0;
    const offsetBytes = (this.pending.words[0]! - this.blocksAddress) | 0;
    this.events.words[EVENT.data] = (offsetBytes / (IOCB.words * 4)) | 0;
    this.events.words[EVENT.result] = -errno;
    return (this.eventCount = 1);
  }

  reap(): Request | undefined {
    if (this.nextEvent === this.eventCount) return undefined;
    const at = this.nextEvent++ * EVENT.words;
    const request = this.requests[this.events.words[at + EVENT.data]!]!;
    request.result = this.events.words[at + EVENT.result]!;
    return request;
  }

  close(idle: boolean): void {
    // io_destroy waits for whatever is in flight.
    if (idle) destroyContext(this.context);
  }
}

export const aio: BackendTraits = {
  name: 'aio',
  synchronous: false,
  queuesBufferedIo: false,
  placementMechanisms: ['write-hint'],
  canTrim: () => false,
  probe() {
    try {
      destroyContext(createContext(1));
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  },
  create: (setup) => new Aio(setup),
};
