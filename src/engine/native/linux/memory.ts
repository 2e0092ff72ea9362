import { RunError } from '../../../model/errors.js';
import { formatBytes, MIB } from '../../../model/units.js';
import type { Memory } from '../backend.js';
import { describeErrno, libc } from './libc.js';

const PROT_READ_WRITE = 3;
const MAP_SHARED_POPULATE = 0x8001;
const MAP_PRIVATE_ANONYMOUS = 0x22;
const MADV_DONTFORK = 10;
const MADV_HUGEPAGE = 14;
const HUGE_PAGE_BYTES = 2 * MIB;

function map(bytes: number, flags: number, fd: number, offset: number): Memory {
  const address = libc().mmap(0, bytes, PROT_READ_WRITE, flags, fd, offset);
  if (address === -1) {
    throw new RunError(
      `Cannot get ${formatBytes(bytes)} of memory for I/O: ${describeErrno()}. Lower the queue depth or the block size.`,
    );
  }
  // Starting a tool forks the process, which would otherwise make this memory copy-on-write under I/O in flight.
  libc().madvise(address, bytes, MADV_DONTFORK);
  return { address, words: new Int32Array(libc().view(address, bytes)) };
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

export function free({ address, words }: Memory): void {
  libc().munmap(address, words.byteLength);
}

/** Stores a 64-bit field of a kernel structure. It is small enough that V8 always inlines it, and so boxes nothing. */
export function store64(words: Int32Array, index: number, value: number): void {
  words[index] = value;
  words[index + 1] = value / 2 ** 32;
}

/** Arguments for a system call, at an address that is looked up once. A buffer's bytes never move. */
export class Structure {
  readonly words: Int32Array;
  readonly pointer: bigint;

  constructor(bytes: number) {
    this.words = new Int32Array(new ArrayBuffer(bytes));
    this.pointer = libc().addressOf(this.words);
  }
}
