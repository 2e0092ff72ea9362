// The binary output of blktrace: `struct blk_io_trace` of <linux/blktrace_api.h>, in the tracing host's byte order.
import { InputError } from '../../src/model/errors.js';
import { TraceEvent } from '../../src/model/workload/trace-event.js';
import { addBlockRequest, type BlockStage, TRACE_SECTOR_BYTES } from './block-request.js';

const MAGIC = 0x656174;
const VERSION = 7;
const RECORD_BYTES = 48;
const FIELD = { time: 8, sector: 16, bytes: 24, action: 28, device: 36, cpu: 40, payloadBytes: 46 };
const CATEGORY = {
  write: 1 << 1,
  flush: 1 << 2,
  passthrough: 1 << 9,
  notify: 1 << 10,
  discard: 1 << 13,
  fua: 1 << 15,
};
const ACTIONS: Record<BlockStage, number> = { queue: 1, issue: 7, completion: 8 };
const MINOR_BITS = 20;

export function isBlktrace(head: Uint8Array): boolean {
  if (head.length < 4) return false;
  const view = new DataView(head.buffer, head.byteOffset, 4);
  // Text can begin with "eat" too, but not with a control character beside it.
  return [true, false].some(
    (little) => view.getUint32(0, little) >>> 8 === MAGIC && head[little ? 0 : 3]! < 0x20,
  );
}

/** Takes a file in pieces of any size, and gives its events of one stage. */
export class BlktraceParser {
  #rest: Uint8Array = new Uint8Array();
  #position = 0;
  #littleEndian: boolean | undefined;
  readonly #deviceNames = new Map<number, string>();

  constructor(
    private readonly fileName: string,
    private readonly stage: BlockStage,
  ) {}

  /** The file ends in the middle of a record, as when tracing is killed. */
  get isCutShort(): boolean {
    return this.#rest.length > 0;
  }

  push(piece: Uint8Array): TraceEvent[] {
    const bytes = Buffer.concat([this.#rest, piece]);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const events: TraceEvent[] = [];
    let start = 0;
    while (start + RECORD_BYTES <= bytes.length) {
      const little = (this.#littleEndian ??= view.getUint32(0, true) >>> 8 === MAGIC);
      this.#checkMagic(view.getUint32(start, little), start);
      const end = start + RECORD_BYTES + view.getUint16(start + FIELD.payloadBytes, little);
      if (end > bytes.length) break;
      this.#addRecord(events, view, start, little);
      start = end;
    }
    this.#position += start;
    this.#rest = bytes.subarray(start);
    return events;
  }

  #damaged(start: number): InputError {
    return new InputError(
      `${this.fileName} is damaged at byte ${this.#position + start}: no valid blktrace record begins there. Copy it again, in binary mode.`,
    );
  }

  #checkMagic(magic: number, start: number): void {
    if (magic >>> 8 !== MAGIC) throw this.#damaged(start);
    if ((magic & 0xff) === VERSION) return;
    throw new InputError(
      `${this.fileName} is in version ${magic & 0xff} of blktrace's format, and only ${VERSION} can be read. Turn it into text with blkparse.`,
    );
  }

  #addRecord(events: TraceEvent[], view: DataView, start: number, little: boolean): void {
    const word = (field: number): number => view.getUint32(start + field, little);
    const long = (field: number): number =>
      word(field + (little ? 4 : 0)) * 2 ** 32 + word(field + (little ? 0 : 4));
    const categories = word(FIELD.action) >>> 16;
    if (
      (word(FIELD.action) & 0xff) !== ACTIONS[this.stage] ||
      categories & (CATEGORY.notify | CATEGORY.passthrough)
    )
      return;

    const lengthBytes = word(FIELD.bytes);
    // A flush has no place, and some kernels give it the last possible sector.
    const offsetBytes = lengthBytes === 0 ? 0 : long(FIELD.sector) * TRACE_SECTOR_BYTES;
    if (!Number.isSafeInteger(offsetBytes + lengthBytes)) throw this.#damaged(start);
    const request = new TraceEvent(
      long(FIELD.time),
      categories & CATEGORY.discard ? 'trim' : categories & CATEGORY.write ? 'write' : 'read',
      offsetBytes,
      lengthBytes,
      this.#deviceName(word(FIELD.device)),
      word(FIELD.cpu),
      (categories & CATEGORY.fua) !== 0,
    );
    addBlockRequest(events, request, (categories & CATEGORY.flush) !== 0);
  }

  #deviceName(id: number): string {
    if (!this.#deviceNames.has(id)) this.#deviceNames.set(id, `${id >>> MINOR_BITS},${id % 2 ** MINOR_BITS}`);
    return this.#deviceNames.get(id)!;
  }
}
