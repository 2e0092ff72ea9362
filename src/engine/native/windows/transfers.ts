import { Halves, store64, Structure } from '../../../system/ffi.js';
import { TrimInput } from '../../../system/windows/trim.js';
import { win32 } from '../../../system/windows/win32.js';
import { READ, WRITE } from '../../requests/request-source.js';
import { FLUSH, type BackendSetup, type Request } from '../backend.js';
import { allocate, free } from './memory.js';

/** IO_STATUS_BLOCK, in 32-bit words. */
const BLOCK = { status: 0, bytes: 2, words: 4 } as const;
const STATUS_PENDING = 0x103;
const STATUS_END_OF_FILE = 0xc000_0011 | 0;
/** The top two bits of a status. */
const SEVERITY_ERROR = 3;

/**
 * Starts overlapped I/Os and reads how they ended. It calls NtReadFile and NtWriteFile, which ReadFile and WriteFile
 * wrap: their status tells in one call, and without doubt, whether a completion will follow.
 */
export class Transfers {
  private readonly calls = win32();
  private readonly address = new Halves();
  private readonly offset = new Structure(8);
  private readonly fileTrim = new TrimInput('file');
  private readonly diskTrim = new TrimInput('block');
  private readonly addresses: Float64Array;
  private readonly handles: Int32Array;
  private readonly onDisk: Uint8Array;
  /** 1 for the stand-in, whose reads all meet its end and must pass for whole ones. */
  private readonly endless: number;
  /** Outside the heap: the kernel may write to the block of a hung I/O after this thread has gone. */
  private readonly blocks;
  private readonly blockPointers: bigint[];

  constructor({ requests, files, memories }: BackendSetup) {
    this.addresses = Float64Array.from(memories, ({ address }) => address);
    this.handles = Int32Array.from(files, ({ handle }) => handle);
    this.onDisk = Uint8Array.from(files, ({ region }) => Number(region.kind === 'block'));
    this.endless = Number(files[0]!.sizeBytes() === Infinity);
    this.blocks = allocate(requests.length * BLOCK.words * 4);
    this.blockPointers = requests.map(({ index }) => BigInt(this.blocks.address + index * BLOCK.words * 4));
  }

  /** True when Windows will report its completion, with `context`. Otherwise it has ended already. */
  start(request: Request, context: number): boolean {
    const { words } = this.blocks;
    const at = request.index * BLOCK.words + BLOCK.status;
    words[at] = STATUS_PENDING;
    const status = this.call(request, context);
    // A flush has no overlapped form.
    const reported = request.operation !== FLUSH && status >>> 30 !== SEVERITY_ERROR;
    if (!reported) words[at] = status;
    return reported;
  }

  private call(request: Request, context: number): number {
    const { calls, address, offset } = this;
    const { operation, lengthBytes, lane } = request;
    const handle = this.handles[lane]!;
    const block = this.blockPointers[request.index]!;
    if (operation <= WRITE) {
      const start = this.addresses[request.memory]! + request.memoryOffsetBytes;
      address.low = start | 0;
      address.high = (start / 2 ** 32) | 0;
      store64(offset.words, 0, request.offsetBytes);
      return operation === READ
        ? calls.NtReadFile(handle, 0, 0, context, block, address, lengthBytes, offset.pointer, 0)
        : calls.NtWriteFile(handle, 0, 0, context, block, address, lengthBytes, offset.pointer, 0);
    }
    if (operation === FLUSH) return calls.NtFlushBuffersFile(handle, block);
    const trim = this.onDisk[lane] ? this.diskTrim : this.fileTrim;
    const control = this.onDisk[lane] ? calls.NtDeviceIoControlFile : calls.NtFsControlFile;
    trim.aim(request);
    return control(handle, 0, 0, context, block, trim.code, trim.pointer, trim.bytes, 0, 0);
  }

  isPending({ index }: Request): boolean {
    return Atomics.load(this.blocks.words, index * BLOCK.words + BLOCK.status) === STATUS_PENDING;
  }

  /** The `result` of a request that has ended. */
  resultOf({ index, operation, lengthBytes }: Request): number {
    const { words } = this.blocks;
    const status = words[index * BLOCK.words + BLOCK.status]!;
    // All worked out before choosing, so that a rehearsal of any outcome readies the JIT for the others.
    const movedBytes = words[index * BLOCK.words + BLOCK.bytes]!;
    const doneBytes = operation <= WRITE ? movedBytes : lengthBytes;
    const atEndBytes = lengthBytes * this.endless;
    const succeeded = status >= 0;
    if (status === STATUS_END_OF_FILE) return atEndBytes;
    return succeeded ? doneBytes : -this.calls.RtlNtStatusToDosError(status);
  }

  /** Only when nothing is in flight. */
  close(): void {
    free(this.blocks);
  }
}
