import { getSystemErrorName } from 'node:util';
import { bindCalls, type NativeCall } from '../ffi.js';

// A handle is an intptr_t. Windows keeps their values within 32 bits, so they stay small integers here.
const KERNEL32 = {
  GetLastError: '',
  FormatMessageW: 'uint32 void* uint32 uint32 void* uint32 void*',
  CloseHandle: 'intptr_t',
  LocalFree: 'uint64',
  CreateMutexW: 'void* int str16 > intptr_t',
  WaitForSingleObject: 'intptr_t uint32',

  CreateFileW: 'str16 uint32 uint32 void* uint32 uint32 intptr_t > intptr_t',
  ReOpenFile: 'intptr_t uint32 uint32 uint32 > intptr_t',
  DeviceIoControl: 'intptr_t uint32 void* uint32 void* uint32 void* void*',
  FlushFileBuffers: 'intptr_t',
  GetFileSizeEx: 'intptr_t void*',
  GetFileAttributesW: 'str16',
  SetFileValidData: 'intptr_t int64',
  GetVolumePathNameW: 'str16 void* uint32',
  GetVolumeNameForVolumeMountPointW: 'str16 void* uint32',
  GetVolumeInformationW: 'str16 void* uint32 void* void* void* void* uint32',
  GetDiskFreeSpaceW: 'str16 void* void* void* void*',
  GetDriveTypeW: 'str16',

  CreateIoCompletionPort: 'intptr_t intptr_t intptr_t uint32 > intptr_t',
  SetFileCompletionNotificationModes: 'intptr_t uint8',
  GetQueuedCompletionStatusEx: 'intptr_t uint64 uint32 uint64 uint32 int',
  PostQueuedCompletionStatus: 'intptr_t uint32 intptr_t intptr_t',

  VirtualAlloc: 'uint64 size_t uint32 uint32 > uint64',
  VirtualFree: 'uint64 size_t uint32',
  QueryPerformanceCounter: 'uint64',
  QueryPerformanceFrequency: 'void*',
  SetThreadExecutionState: 'uint32',
  GetThreadTimes: 'intptr_t void* void* void* void*',
  GetActiveProcessorGroupCount: '> uint16',
  GetActiveProcessorCount: 'uint16',
  GetThreadGroupAffinity: 'intptr_t void*',
  SetThreadGroupAffinity: 'intptr_t void* void*',
};

// Each I/O call starts with the file, an event, an APC, a context for the completion, and a status block.
const IO = 'intptr_t intptr_t intptr_t intptr_t uint64';
const NTDLL = {
  NtReadFile: `${IO} halves uint32 uint64 intptr_t`,
  NtWriteFile: `${IO} halves uint32 uint64 intptr_t`,
  NtFsControlFile: `${IO} uint32 uint64 uint32 intptr_t uint32`,
  NtDeviceIoControlFile: `${IO} uint32 uint64 uint32 intptr_t uint32`,
  NtFlushBuffersFile: 'intptr_t uint64',
  RtlNtStatusToDosError: 'int',
};

/** Node's executable exports its libuv. */
const LIBUV = { uv_get_osfhandle: 'int > intptr_t', uv_translate_sys_error: 'int' };

export type Win32 = Record<keyof (typeof KERNEL32 & typeof NTDLL & typeof LIBUV), NativeCall>;

let bound: Win32 | undefined;

export function win32(): Win32 {
  return (bound ??= {
    ...bindCalls('kernel32.dll', KERNEL32),
    ...bindCalls('ntdll.dll', NTDLL),
    ...bindCalls(null, LIBUV),
  });
}

const FORMAT_MESSAGE_FROM_SYSTEM_AS_IT_IS = 0x1200;
const MAX_TEXT_CHARACTERS = 32_768;

/** Text that `fill` has Windows write into a buffer, or undefined when that fails. */
export function receiveText(fill: (buffer: Buffer, characters: number) => number): string | undefined {
  const buffer = Buffer.alloc(2 * MAX_TEXT_CHARACTERS);
  return fill(buffer, MAX_TEXT_CHARACTERS - 1) ? buffer.toString('utf16le').split('\0', 1)[0] : undefined;
}

/** `Access is denied (Windows error 5)`, in the system's language. */
export function describeWindowsError(code = win32().GetLastError()): string {
  const text = receiveText((buffer, characters) =>
    win32().FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM_AS_IT_IS, null, code, 0, buffer, characters, null),
  );
  return text ? `${text.trim().replace(/\.$/, '')} (Windows error ${code})` : `Windows error ${code}`;
}

/** The last call's failure, with the `code` that Node would give it, such as ENOENT. */
export function lastError(): Error {
  const number = win32().GetLastError();
  const code = getSystemErrorName(win32().uv_translate_sys_error(number));
  return Object.assign(new Error(describeWindowsError(number)), { code });
}
