import { MIB } from '../../../model/units.js';
import type { Memory } from '../backend.js';
import { mapMemory } from '../portable/memory.js';
import { libc } from './libc.js';

const MAP_SHARED_POPULATE = 0x8001;
const MAP_PRIVATE_ANONYMOUS = 0x22;
const MADV_DONTFORK = 10;
const MADV_HUGEPAGE = 14;
const HUGE_PAGE_BYTES = 2 * MIB;

function map(bytes: number, flags: number, fd: number, offset: number): Memory {
  const memory = mapMemory(bytes, flags, fd, offset);
  // Starting a tool forks the process, which would otherwise make this memory copy-on-write under I/O in flight.
  libc().madvise(memory.address, bytes, MADV_DONTFORK);
  return memory;
}

export function allocate(bytes: number): Memory {
  // Huge pages are contiguous, so a large I/O needs fewer segments and is not split on its way to the drive.
  const grainBytes = bytes >= HUGE_PAGE_BYTES / 16 ? HUGE_PAGE_BYTES : 4096;
  const memory = map(Math.ceil(bytes / grainBytes) * grainBytes, MAP_PRIVATE_ANONYMOUS, -1, 0);
  libc().madvise(memory.address, memory.words.byteLength, MADV_HUGEPAGE);
  return memory;
}

export function mapShared(fd: number, offset: number, bytes: number): Memory {
  return map(bytes, MAP_SHARED_POPULATE, fd, offset);
}
