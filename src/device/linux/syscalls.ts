import { getSystemErrorName } from 'node:util';
import koffi from 'koffi';

// The process's own symbols, which include its C library, be it glibc or musl.
const libc = koffi.load(null);
const native = {
  flock: libc.func('int flock(int, int)'),
  fallocate: libc.func('int fallocate(int, int, int64_t, int64_t)'),
  lseek: libc.func('int64_t lseek(int, int64_t, int)'),
  ioctl: libc.func('int ioctl(int, unsigned long, void *)'),
};

const LOCK = { shared: 1, exclusive: 2 };
const LOCK_NB = 4;
const SEEK_HOLE = 4;

/** Shaped like Node's own errors, so that `errorCodeOf` reads both. */
function lastError(call: string): Error & { code: string } {
  const code = getSystemErrorName(-koffi.errno());
  return Object.assign(new Error(`${call} failed with ${code}`), { code });
}

/** False when another holds the lock. Closing the descriptor lets go. */
export function tryFlock(descriptor: number, kind: keyof typeof LOCK = 'exclusive'): boolean {
  if (native.flock(descriptor, LOCK[kind] | LOCK_NB) === 0) return true;
  const error = lastError('flock');
  if (error.code === 'EAGAIN') return false;
  throw error;
}

export function fallocate(descriptor: number, offsetBytes: number, lengthBytes: number): void {
  if (native.fallocate(descriptor, 0, offsetBytes, lengthBytes) !== 0) throw lastError('fallocate');
}

/** The end of the file counts as a hole. */
export function firstHoleBytes(descriptor: number): number {
  return Number(native.lseek(descriptor, 0, SEEK_HOLE));
}

export function ioctl(descriptor: number, request: number, argument: Uint8Array | null): void {
  if (native.ioctl(descriptor, request, argument) < 0) throw lastError('ioctl');
}

/** On another thread, for requests that wait on the drive. */
export function slowIoctl(descriptor: number, request: number, argument: Uint8Array | null): Promise<void> {
  return new Promise((resolve, reject) => {
    native.ioctl.async(descriptor, request, argument, (error: Error | null, status: number) => {
      if (error || status < 0) reject(error ?? lastError('ioctl'));
      else resolve();
    });
  });
}
