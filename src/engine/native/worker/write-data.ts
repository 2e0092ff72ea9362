import { randomFillSync, randomInt } from 'node:crypto';
import type { Workload } from '../../../model/workload/workload.js';
import { Random } from '../../requests/random.js';
import { WeightedChoice } from '../../requests/weighted-choice.js';
import type { Memory, Request } from '../backend.js';
import { PAGE_BYTES, type Arena, type Buffers } from './arena.js';
import { markUnique } from './stamp.js';

const NO_BUFFER = -1;

/**
 * The data that one lane writes. Making every byte afresh would cost more than the I/O, so writes take turns at a
 * pool of random buffers, far larger than a drive's compression window, and each unit gets a new mark every time.
 */
export class WriteData {
  private readonly memories: readonly Memory[];
  private readonly buffers: Buffers;
  private readonly bufferBytes: number;
  private readonly unitBytes: number;
  /** In place of random data. As in fio, every write begins with its first byte. */
  private readonly pattern: Buffer | undefined;
  /** The buffers that no write holds, longest unused first, in a ring. */
  private readonly idle: Int32Array;
  private firstIdle = 0;
  private nextIdle = 0;
  /** By the lane's slot. */
  private readonly held: Int32Array;
  /** Not seeded: a test that is run again must not write what the drive already holds. */
  private readonly random = new Random(randomInt(2 ** 32));
  private readonly repeats: WeightedChoice;
  private readonly zeroBytes: number;
  private readonly marks: boolean;

  constructor(
    { compressibility, dedupePercentage, verify, patternHex }: Workload,
    {
      unitBytes,
      bufferBytes,
      depth,
      poolBytes,
    }: Record<'unitBytes' | 'bufferBytes' | 'depth' | 'poolBytes', number>,
    arena: Arena,
  ) {
    this.memories = arena.memories;
    this.unitBytes = unitBytes;
    this.bufferBytes = bufferBytes;
    this.pattern = patternHex === undefined ? undefined : Buffer.from(patternHex, 'hex');
    const count = Math.max(depth, Math.floor(poolBytes / this.bufferBytes));
    // The one after the pool is never changed: it is what deduplicating writes repeat.
    this.buffers = arena.reserve(count + (dedupePercentage > 0 ? 1 : 0), this.bufferBytes);
    this.idle = Int32Array.from({ length: count }, (_, index) => index);
    this.held = new Int32Array(depth);
    this.repeats = new WeightedChoice([100 - dedupePercentage, dedupePercentage]);
    this.zeroBytes = Math.round((unitBytes * compressibility) / 100);
    this.marks = !verify && compressibility < 100 && patternHex === undefined;
  }

  /** Call once the arena is allocated. */
  generate(): void {
    const { buffers, bufferBytes, unitBytes, zeroBytes, pattern } = this;
    for (const [index, { words }] of this.memories.entries()) {
      const [first, last] = [buffers.memories.indexOf(index), buffers.memories.lastIndexOf(index)];
      if (first < 0) continue;
      const start = buffers.offsetsBytes[first]!;
      const bytes = Buffer.from(words.buffer, start, buffers.offsetsBytes[last]! + bufferBytes - start);
      if (pattern) {
        for (let at = 0; at < bytes.length; at += bufferBytes) bytes.fill(pattern, at, at + bufferBytes);
        continue;
      }
      randomFillSync(bytes);
      if (zeroBytes === 0) continue;
      for (let end = unitBytes; end <= bytes.length; end += unitBytes) bytes.fill(0, end - zeroBytes, end);
    }
  }

  attach(request: Request, slot: number): void {
    const repeat = this.repeats.pick(this.random) === 1;
    const buffer = repeat ? this.idle.length : this.idle[this.firstIdle]!;
    this.held[slot] = repeat ? NO_BUFFER : buffer;
    request.memory = this.buffers.memories[buffer]!;
    request.memoryOffsetBytes = this.buffers.offsetsBytes[buffer]!;
    if (repeat) return;
    this.firstIdle = (this.firstIdle + 1) % this.idle.length;
    // Or the small writes of a size mix would only ever use the first page of each buffer.
    const sparePages = ((this.bufferBytes - request.lengthBytes) / PAGE_BYTES) | 0;
    if (sparePages > 0 && this.pattern === undefined)
      request.memoryOffsetBytes += ((this.random.int32() >>> 1) % (sparePages + 1)) * PAGE_BYTES;
    if (this.marks) this.mark(request);
  }

  private mark(request: Request): void {
    const { words } = this.memories[request.memory]!;
    const end = request.memoryOffsetBytes + Math.min(request.lengthBytes, this.bufferBytes);
    for (let at = request.memoryOffsetBytes; at < end; at += this.unitBytes)
      markUnique(words, at >> 2, this.random);
  }

  release(slot: number): void {
    const buffer = this.held[slot]!;
    if (buffer === NO_BUFFER) return;
    this.idle[this.nextIdle] = buffer;
    this.nextIdle = (this.nextIdle + 1) % this.idle.length;
  }
}
