import { viewWords } from '../../../system/ffi.js';
import type { Memory } from '../backend.js';
import { outOfMemory } from '../out-of-memory.js';
import { describeErrno, posix } from './posix.js';

const PROT_READ_WRITE = 3;

export function mapMemory(bytes: number, flags: number, fd = -1, offset = 0): Memory {
  const address = posix().mmap(0, bytes, PROT_READ_WRITE, flags, fd, offset);
  if (address === -1) throw outOfMemory(bytes, describeErrno());
  return { address, words: viewWords(address, bytes) };
}

export function free({ address, words }: Memory): void {
  posix().munmap(address, words.byteLength);
}
