import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import type Koffi from 'koffi';

/** A 64-bit argument as two 32-bit halves, which reach the callee in one register without a boxed number. */
export class Halves {
  low = 0;
  high = 0;
}

/** A bigint is an address. Calls that run for every I/O pass only bigints made earlier, small integers and Halves. */
type Argument = number | bigint | Halves | ArrayBufferView | null;
export type NativeCall = (...parameters: Argument[]) => number;

export const SYSCALL = {
  ...(process.arch === 'arm64'
    ? { ioSetup: 0, ioDestroy: 1, ioSubmit: 2, ioGetEvents: 4 }
    : { ioSetup: 206, ioDestroy: 207, ioSubmit: 209, ioGetEvents: 208 }),
  ioUringSetup: 425,
  ioUringEnter: 426,
  ioUringRegister: 427,
};

/** io_uring_enter and io_submit hold a larger batch back in a plug, where neighbouring I/Os merge into one command. */
export const UNMERGED_BATCH = 2;

/** Parameter types by function. All return an int. Linux passes variadic integers as it does fixed ones. */
const SIGNATURES = {
  syscall: 'long long long long long long long',
  clock_gettime: 'int long',
  nanosleep: 'long long',
  sched_getaffinity: 'int size_t void*',
  sched_setaffinity: 'int size_t void*',
  prctl: 'int long',
  getrlimit: 'int void*',
  munmap: 'long size_t',
  madvise: 'long size_t int',
  close: 'int',
  fcntl: 'int int void*',
  ioctl: 'int ulong void*',
  posix_fadvise: 'int long long int',
  pread: 'int halves size_t halves',
  pwrite: 'int halves size_t halves',
  fallocate: 'int int halves long',
  fdatasync: 'int',
};

export type Libc = Record<keyof typeof SIGNATURES, NativeCall> & {
  /** Gives -1 on failure. */
  mmap(address: 0, bytes: number, protection: number, flags: number, fd: number, offset: number): number;
  errno(): number;
  addressOf(words: Int32Array): bigint;
  view(address: number, bytes: number): ArrayBuffer;
};

function bind(): Libc {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  // The process's own symbols, whichever C library they come from.
  const library = koffi.load(null);
  const halves = koffi.struct({ low: 'int32', high: 'int32' });
  const calls = Object.entries(SIGNATURES).map(([name, types]) => {
    const parameters = types.split(' ').map((type) => (type === 'halves' ? halves : type));
    return [name, library.func(name, 'int', parameters)];
  });
  return {
    ...(Object.fromEntries(calls) as Record<keyof typeof SIGNATURES, NativeCall>),
    mmap: library.func('mmap', 'long', ['long', 'size_t', 'int', 'int', 'int', 'long']),
    errno: koffi.errno,
    addressOf: koffi.address,
    view: (address, bytes) => koffi.view(BigInt(address), bytes),
  };
}

let bound: Libc | undefined;

export function libc(): Libc {
  return (bound ??= bind());
}

/** `operation not permitted (EPERM)` */
export function describeErrno(errno = libc().errno()): string {
  const [name, text] = getSystemErrorMap().get(-errno) ?? [];
  return name ? `${text} (${name})` : `error ${errno}`;
}

const { ETIME, EINTR, EAGAIN, EBUSY } = constants.errno;
const TRANSIENT_ERRORS = [ETIME, EINTR, EAGAIN, EBUSY];

/** A wait that timed out or was interrupted, or a kernel that is short of room, is simply tried again. */
export function throwUnlessTransient(call: string, errno: number): void {
  if (!TRANSIENT_ERRORS.includes(errno)) throw new Error(`${call} failed: ${describeErrno(errno)}`);
}
