import { existsSync, readFileSync } from 'node:fs';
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
  polled: 1 << 0,
  coopTaskrun: 1 << 8,
  sqe128: 1 << 10,
  cqe32: 1 << 11,
  singleIssuer: 1 << 12,
  deferTaskrun: 1 << 13,
  noSqArray: 1 << 16,
};
const FEATURE_EXT_ARG = 1 << 8;
const ENTER_GETEVENTS = 1;
const ENTER_EXT_ARG = 8;
const ENTER_REGISTERED_RING = 16;
const REGISTER_RING = 20;
const UNREGISTER_RING = 21;
const DISABLED_SETTING = '/proc/sys/kernel/io_uring_disabled';
const DEFERRED = SETUP.singleIssuer | SETUP.deferTaskrun | SETUP.coopTaskrun;

/** Best first: each needs a newer kernel than the next. */
const SETUP_STEPS = [
  { flags: DEFERRED | SETUP.noSqArray, features: ['defer-taskrun', 'no-sq-array'] },
  { flags: DEFERRED, features: ['defer-taskrun'] },
  { flags: SETUP.coopTaskrun, features: ['coop-taskrun'] },
  { flags: 0, features: [] },
];

export interface RingKind {
  /** Entries are doubled, as NVMe commands need. */
  wide: boolean;
  polled: boolean;
}

/** `disabled` is the value of kernel.io_uring_disabled. */
export function adviceFor(errno: number, disabled: number): string {
  if (errno === constants.errno.ENOMEM) return '; raise the memlock limit (ulimit -l)';
  if (errno !== constants.errno.EPERM) return '';
  if (disabled === 0) return '; a seccomp or security policy forbids it, as most containers do by default';
  const whom = disabled === 1 ? 'all but root and kernel.io_uring_group' : 'everyone';
  return `; kernel.io_uring_disabled is ${disabled}, which forbids it to ${whom}: run sysctl kernel.io_uring_disabled=0`;
}

function setUp(
  entries: number,
  { wide, polled }: RingKind,
): { fd: number; params: Int32Array; features: string[] } {
  for (const { flags, features } of SETUP_STEPS) {
    const { words: params, pointer } = new Structure(PARAMS.bytes);
    params[PARAMS.flags] = flags | (wide ? SETUP.sqe128 | SETUP.cqe32 : 0) | (polled ? SETUP.polled : 0);
    const fd = libc().syscall(SYSCALL.ioUringSetup, entries, pointer, 0, 0, 0, 0);
    if (fd >= 0 && params[PARAMS.features]! & FEATURE_EXT_ARG) return { fd, params, features };
    if (fd >= 0) {
      libc().close(fd);
      throw new BackendUnavailable('it needs Linux 5.11 or later');
    }
    if (libc().errno() !== constants.errno.EINVAL) break;
  }
  const errno = libc().errno();
  const disabled = existsSync(DISABLED_SETTING) ? Number(readFileSync(DISABLED_SETTING, 'utf8')) : 0;
  throw new BackendUnavailable(`io_uring_setup failed: ${describeErrno(errno)}${adviceFor(errno, disabled)}`);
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
  private readonly nanosleep = libc().nanosleep;
  private readonly wait = new Structure(WAIT.bytes);
  private readonly timespecPointer = this.wait.pointer + BigInt(WAIT.timespec * 4);
  private readonly fd: number;
  /** struct io_uring_rsrc_update, which gets the ring's place among the thread's registered ones. */
  private readonly registration = new Structure(16);
  /** How `enter` names the ring: by that place, which spares counting references to its file, or by `fd`. */
  private readonly enterFd: number;
  private readonly enterFlags: number;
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

  constructor(entries: number, kind: RingKind) {
    const { wide } = kind;
    const { fd, params, features } = setUp(entries, kind);
    const wordOf = (field: number): number => params[field]! >> 2;
    const [sqEntries, cqEntries] = [params[PARAMS.sqEntries]!, params[PARAMS.cqEntries]!];
    this.fd = fd;
    this.registration.words.set([-1, 0, fd]);
    const registered = this.register(REGISTER_RING, this.registration, 1);
    this.enterFd = registered ? this.registration.words[0]! : fd;
    this.enterFlags = registered ? ENTER_REGISTERED_RING : 0;
    this.features = registered ? [...features, 'registered-ring'] : features;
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
    if (!(params[PARAMS.flags]! & SETUP.noSqArray))
      for (let entry = 0; entry < sqEntries; entry++) this.words[wordOf(PARAMS.sqArray) + entry] = entry;
    store64(this.wait.words, WAIT.timespecAddress, Number(this.timespecPointer));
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

  /** Submits all but the last few entries, in batches that grow from `first` by `growth`. `enter` submits the rest. */
  submitBatches(first: number, growth: number): void {
    this.words[this.sqTailAt] = this.sqTail;
    for (let limit = first; this.unsubmitted > limit; limit *= growth) {
      const submitted = this.syscall(SYSCALL.ioUringEnter, this.enterFd, limit, 0, this.enterFlags, 0, 0);
      // `enter` meets the same error, and deals with it.
      if (submitted <= 0) return;
      this.unsubmitted -= submitted;
    }
  }

  /** A wait without a time-out is not measurably cheaper, and a hung drive would then keep the process from ending. */
  enter(waitNs: number): void {
    const timed = waitNs > 0;
    const { words, wait } = this;
    const { pointer } = wait;
    wait.words[WAIT.nanoseconds] = waitNs;
    // The kernel reads these two only within this thread's own system call, which orders the stores.
    words[this.sqTailAt] = this.sqTail;
    words[this.cqHeadAt] = this.cqHead;
    const submitted = this.syscall(
      SYSCALL.ioUringEnter,
      this.enterFd,
      this.unsubmitted,
      timed ? 1 : 0,
      this.enterFlags | ENTER_GETEVENTS | (timed ? ENTER_EXT_ARG : 0),
      timed ? pointer : 0,
      timed ? WAIT.argumentBytes : 0,
    );
    if (submitted >= 0) this.unsubmitted -= submitted;
    else throwUnlessTransient('io_uring_enter', this.errno());
    // Kernel workers may post completions from another CPU: the entries must be read after the tail.
    this.cqTail = Atomics.load(words, this.cqTailAt);
  }

  /** For a polled ring, on which the kernel's own wait would spin, and heed no time-out. */
  sleep(waitNs: number): void {
    this.wait.words[WAIT.nanoseconds] = waitNs;
    this.nanosleep(this.timespecPointer, 0);
  }

  /** Where in `words` the next completion is, or -1. */
  nextCompletion(): number {
    const head = this.cqHead;
    if (head === this.cqTail) return -1;
    this.cqHead = (head + 1) | 0;
    return this.cqesAt + (head & this.cqMask) * this.cqeWords;
  }

  close(): void {
    this.registration.words[2] = 0;
    if (this.enterFlags !== 0) this.register(UNREGISTER_RING, this.registration, 1);
    this.mappings.forEach(free);
    libc().close(this.fd);
  }
}
