import { MAX_BUFFER_BYTES, type Memory } from '../backend.js';
import type { Platform } from '../platform.js';

export const PAGE_BYTES = 4096;

/** Equal buffers, each given by the index of its memory and its position there. */
export interface Buffers {
  memories: Int32Array;
  offsetsBytes: Int32Array;
}

/** A thread's I/O memory. Lanes reserve buffers first; `allocate` then maps them all in as few pieces as it can. */
export class Arena {
  readonly memories: Memory[] = [];
  private readonly sizesBytes = [0];

  constructor(private readonly platform: Platform) {}

  reserve(count: number, bytes: number): Buffers {
    const buffers = { memories: new Int32Array(count), offsetsBytes: new Int32Array(count) };
    const sizes = this.sizesBytes;
    sizes.push(Math.ceil(sizes.pop()! / PAGE_BYTES) * PAGE_BYTES);
    for (let index = 0; index < count; index++) {
      if (sizes.at(-1)! + bytes > MAX_BUFFER_BYTES) sizes.push(0);
      buffers.memories[index] = sizes.length - 1;
      buffers.offsetsBytes[index] = sizes.at(-1)!;
      sizes[sizes.length - 1]! += bytes;
    }
    return buffers;
  }

  allocate(): void {
    for (const bytes of this.sizesBytes) {
      const memory = this.platform.allocate(Math.max(bytes, PAGE_BYTES));
      this.memories.push(memory);
      // Touched now, so that no I/O pays for a page fault.
      memory.words.fill(0, 0, bytes >> 2);
    }
  }

  free(): void {
    for (const memory of this.memories) this.platform.free(memory);
  }
}
