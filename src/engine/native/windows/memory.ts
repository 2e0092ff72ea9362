import { viewWords } from '../../../system/ffi.js';
import { describeWindowsError, win32 } from '../../../system/windows/win32.js';
import type { Memory } from '../backend.js';
import { outOfMemory } from '../out-of-memory.js';

const MEM_RESERVE_AND_COMMIT = 0x3000;
const MEM_RELEASE = 0x8000;
const PAGE_READWRITE = 4;

export function allocate(bytes: number): Memory {
  const address = win32().VirtualAlloc(0, bytes, MEM_RESERVE_AND_COMMIT, PAGE_READWRITE);
  if (address === 0) throw outOfMemory(bytes, describeWindowsError());
  return { address, words: viewWords(address, Math.ceil(bytes / 4) * 4) };
}

export function free({ address }: Memory): void {
  win32().VirtualFree(address, 0, MEM_RELEASE);
}
