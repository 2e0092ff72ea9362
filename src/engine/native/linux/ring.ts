import { constants } from 'node:os';
import { store64, Structure } from '../../../system/ffi.js';
import { BackendUnavailable, type Memory } from '../backend.js';
import { free } from '../portable/memory.js';
import { describeErrno } from '../portable/posix.js';
import { libc, SYSCALL, throwUnlessTransient } from './libc.js';
import { mapShared } from './memory.js';

// Structures of <linux/io_uring.h>, in 32-bit words.
const PARAMS = {
  sqEntries: 0,
  cqEntries: 1,
  flags: 2,
  features: 5,
  sqTail: 11,
  sqArray: 16,
  cqHead: 20,
  cqTail: 21,
  cqes: 25,
  bytes: 120,
};
const WAIT = { timespecAddress: 4, timespec: 6, nanoseconds: 8, argumentBytes: 24, bytes: 40 };
const SQES_OFFSET = 0x10000000;

const SETUP = {
  coopTaskrun: 1 << 8,
  sqe128: 1 << 10,
  cqe32: 1 << 11,
  singleIssuer: 1 << 12,
  deferTaskrun: 1 << 13,
};
const FEATURE_EXT_ARG = 1 << 8;
const ENTER_GETEVENTS = 1;
const ENTER_EXT_ARG = 8;

/** Best first: each needs a newer kernel than the next. */
const SETUP_STEPS = [
  { flags: SETUP.singleIssuer | SETUP.deferTaskrun | SETUP.coopTaskrun, features: ['defer-taskrun'] },
  { flags: SETUP.coopTaskrun, features: ['coop-taskrun'] },
  { flags: 0, features: [] },
];

function setUp(entries: number, wide: boolean): { fd: number; params: Int32Array; features: string[] } {
  for (const { flags, features } of SETUP_STEPS) {
    const { words: params, pointer } = new Structure(PARAMS.bytes);
    params[PARAMS.flags] = flags | (wide ? SETUP.sqe128 | SETUP.cqe32 : 0);
    const fd = libc().syscall(SYSCALL.ioUringSetup, entries, pointer, 0, 0, 0, 0);
    if (fd >= 0 && params[PARAMS.features]! & FEATURE_EXT_ARG) return { fd, params, features };
    if (fd >= 0) {
      libc().close(fd);
      throw new BackendUnavailable('it needs Linux 5.11 or later');
    }
    if (libc().errno() !== constants.errno.EINVAL) break;
  }
  const advice = libc().errno() === constants.errno.ENOMEM ? '; raise the memlock limit (ulimit -l)' : '';
  throw new BackendUnavailable(`io_uring_setup failed: ${describeErrno()}${advice}`);
}

/** An io_uring's two queues. Only the thread that made it may use it. */
export class Ring {
  readonly features: readonly string[];
  readonly sqes: Int32Array;
  /** Holds the completion entries. */
  readonly words: Int32Array;
  readonly sqeWords: number;

  private readonly syscall = libc().syscall;
  private readonly errno = libc().errno;
  private readonly wait = new Structure(WAIT.bytes);
  private readonly fd: number;
  private readonly mappings: Memory[];
  private readonly cqeWords: number;
  private readonly sqMask: number;
  private readonly cqMask: number;
  private readonly sqTailAt: number;
  private readonly cqHeadAt: number;
  private readonly cqTailAt: number;
  private readonly cqesAt: number;
  private sqTail = 0;
  private unsubmitted = 0;
  private cqHead = 0;
  private cqTail = 0;

  /** `wide` doubles the entries, as NVMe commands need. */
  constructor(entries: number, wide: boolean) {
    const { fd, params, features } = setUp(entries, wide);
    const wordOf = (field: number): number => params[field]! >> 2;
    const [sqEntries, cqEntries] = [params[PARAMS.sqEntries]!, params[PARAMS.cqEntries]!];
    this.fd = fd;
    this.features = features;
    this.sqeWords = wide ? 32 : 16;
    this.cqeWords = wide ? 8 : 4;
    this.sqMask = sqEntries - 1;
    this.cqMask = cqEntries - 1;
    this.sqTailAt = wordOf(PARAMS.sqTail);
    this.cqHeadAt = wordOf(PARAMS.cqHead);
    this.cqTailAt = wordOf(PARAMS.cqTail);
    this.cqesAt = wordOf(PARAMS.cqes);
    const ringWords = Math.max(wordOf(PARAMS.sqArray) + sqEntries, this.cqesAt + cqEntries * this.cqeWords);
    this.mappings = [
      mapShared(fd, 0, ringWords * 4),
      mapShared(fd, SQES_OFFSET, sqEntries * this.sqeWords * 4),
    ];
    this.words = this.mappings[0]!.words;
    this.sqes = this.mappings[1]!.words;
    for (let entry = 0; entry < sqEntries; entry++) this.words[wordOf(PARAMS.sqArray) + entry] = entry;
    store64(this.wait.words, WAIT.timespecAddress, Number(this.wait.pointer) + WAIT.timespec * 4);
  }

  /** False when the kernel declines. */
  register(opcode: number, argument: Structure | undefined, count: number): boolean {
    return this.syscall(SYSCALL.ioUringRegister, this.fd, opcode, argument?.pointer ?? 0, count, 0, 0) >= 0;
  }

  /** Where in `sqes` the next submission goes. There is always room, since the ring holds every request. */
  nextSubmission(): number {
    const at = (this.sqTail & this.sqMask) * this.sqeWords;
    this.sqTail = (this.sqTail + 1) | 0;
    this.unsubmitted++;
    return at;
  }

  /** Submits all but the last few entries, in batches of `limit`. `enter` submits the rest. */
  submitBatches(limit: number): void {
    this.words[this.sqTailAt] = this.sqTail;
    while (this.unsubmitted > limit) {
      const submitted = this.syscall(SYSCALL.ioUringEnter, this.fd, limit, 0, 0, 0, 0);
      // `enter` meets the same error, and deals with it.
      if (submitted <= 0) return;
      this.unsubmitted -= submitted;
    }
  }

  enter(waitNs: number): void {
    const { words, wait } = this;
    wait.words[WAIT.nanoseconds] = waitNs;
    // The kernel reads these two only within this thread's own system call, which orders the stores.
    words[this.sqTailAt] = this.sqTail;
    words[this.cqHeadAt] = this.cqHead;
    const submitted = this.syscall(
      SYSCALL.ioUringEnter,
      this.fd,
      this.unsubmitted,
      waitNs > 0 ? 1 : 0,
      ENTER_GETEVENTS | ENTER_EXT_ARG,
      wait.pointer,
      WAIT.argumentBytes,
    );
    if (submitted >= 0) this.unsubmitted -= submitted;
    else throwUnlessTransient('io_uring_enter', this.errno());
    // Kernel workers may post completions from another CPU: the entries must be read after the tail.
    this.cqTail = Atomics.load(words, this.cqTailAt);
  }

  /** Where in `words` the next completion is, or -1. */
  nextCompletion(): number {
    const head = this.cqHead;
    if (head === this.cqTail) return -1;
    this.cqHead = (head + 1) | 0;
    return this.cqesAt + (head & this.cqMask) * this.cqeWords;
  }

  close(): void {
    this.mappings.forEach(free);
    libc().close(this.fd);
  }
}
