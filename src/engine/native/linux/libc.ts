import { constants, release } from 'node:os';
import { bindCalls, type NativeCall } from '../../../system/ffi.js';
import { describeErrno, posix, type Posix } from '../portable/posix.js';

export const SYSCALL = {
  ...(process.arch === 'arm64'
    ? { ioSetup: 0, ioDestroy: 1, ioSubmit: 2, ioGetEvents: 4, ioprioSet: 30, ioprioGet: 31 }
    : { ioSetup: 206, ioDestroy: 207, ioSubmit: 209, ioGetEvents: 208, ioprioSet: 251, ioprioGet: 252 }),
  ioUringSetup: 425,
  ioUringEnter: 426,
  ioUringRegister: 427,
};

/** Beyond those of every Unix. Linux passes variadic integers as it does fixed ones. */
const SIGNATURES = {
  syscall: 'long long long long long long long',
  sched_getaffinity: 'int size_t void*',
  sched_setaffinity: 'int size_t void*',
  prctl: 'int long',
  getrlimit: 'int void*',
  madvise: 'long size_t int',
  close: 'int',
  fcntl: 'int int void*',
  ioctl: 'int ulong void*',
  posix_fadvise: 'int long long int',
  fallocate: 'int int halves long',
  fdatasync: 'int',
};

export type Libc = Posix & Record<keyof typeof SIGNATURES, NativeCall>;

let bound: Libc | undefined;

export function libc(): Libc {
  return (bound ??= { ...posix(), ...bindCalls(null, SIGNATURES) });
}

export function kernelIsAtLeast(version: string): boolean {
  return release().localeCompare(version, 'en', { numeric: true }) >= 0;
}

const { ETIME, EINTR, EAGAIN, EBUSY } = constants.errno;
const TRANSIENT_ERRORS = [ETIME, EINTR, EAGAIN, EBUSY];

/** A wait that timed out or was interrupted, or a kernel that is short of room, is simply tried again. */
export function throwUnlessTransient(call: string, errno: number): void {
  if (!TRANSIENT_ERRORS.includes(errno)) throw new Error(`${call} failed: ${describeErrno(errno)}`);
}
