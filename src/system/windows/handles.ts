import { toNamespacedPath } from 'node:path/win32';
import { lastError, win32 } from './win32.js';

/** `none` is enough to ask a volume or a disk about itself, and needs no administrator. */
export const ACCESS = { none: 0, read: 0x8000_0000, write: 0xc000_0000 } as const;

export const FILE_FLAG = {
  writeThrough: 0x8000_0000,
  overlapped: 0x4000_0000,
  noBuffering: 0x2000_0000,
  randomAccess: 0x1000_0000,
  sequentialScan: 0x0800_0000,
} as const;

export const INVALID_HANDLE = -1;
const SHARE_ALL = 7;
export const SHARE_ALL_BUT_WRITING = 5;
const OPEN_EXISTING = 3;

function checked(handle: number): number {
  if (handle === INVALID_HANDLE) throw lastError();
  return handle;
}

/** Opens a file or a device that exists. */
export function openHandle(path: string, access: number, flags = 0, share = SHARE_ALL): number {
  // Node would put a backslash after a device's name, which then names the filesystem on it.
  const name = /^\\\\[.?]\\/.test(path) ? path : toNamespacedPath(path);
  return checked(win32().CreateFileW(name, access, share, null, OPEN_EXISTING, flags, 0));
}

/** A second handle on the same file. */
export function reopenHandle(handle: number, access: number, flags = 0): number {
  return checked(win32().ReOpenFile(handle, access, SHARE_ALL, flags));
}

/** Closes the handle afterwards. */
export function using<T>(handle: number, use: (handle: number) => T): T {
  try {
    return use(handle);
  } finally {
    win32().CloseHandle(handle);
  }
}

/** DeviceIoControl, on a handle that is not overlapped. Gives as many bytes as were answered. */
export function control(handle: number, code: number, input: ArrayBufferView | null, maxBytes = 0): Buffer {
  const [output, answered] = [Buffer.alloc(maxBytes), new Uint32Array(1)];
  const buffers = [input, input?.byteLength ?? 0, maxBytes > 0 ? output : null, maxBytes];
  if (!win32().DeviceIoControl(handle, code, ...buffers, answered, null)) throw lastError();
  return output.subarray(0, answered[0]);
}
