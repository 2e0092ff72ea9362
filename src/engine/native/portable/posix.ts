import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import type { FaultCause } from '../../../model/errors.js';
import { bindCalls, koffi, type NativeCall } from '../../../system/ffi.js';

const SIGNATURES = {
  clock_gettime: 'int long',
  nanosleep: 'long long',
  mmap: 'long size_t int int int long > long',
  munmap: 'long size_t',
  msync: 'long size_t int',
  pread: 'int halves size_t halves',
  pwrite: 'int halves size_t halves',
};

export type Posix = Record<keyof typeof SIGNATURES | 'errno', NativeCall>;

let bound: Posix | undefined;

/** The calls that every Unix has. */
export function posix(): Posix {
  return (bound ??= { ...bindCalls(null, SIGNATURES), errno: koffi().errno as NativeCall });
}

/** `operation not permitted (EPERM)` */
export function describeErrno(errno = posix().errno()): string {
  const [name, text] = getSystemErrorMap().get(-errno) ?? [];
  return name ? `${text} (${name})` : `error ${errno}`;
}

export function explainErrno(errno: number): { text: string; cause: FaultCause } {
  const { ENOSPC, EDQUOT, ENODEV, ENXIO } = constants.errno;
  const text = describeErrno(errno);
  if (errno === ENOSPC || errno === EDQUOT) return { text, cause: 'disk-full' };
  return { text, cause: errno === ENODEV || errno === ENXIO ? 'device-vanished' : 'io-error' };
}
