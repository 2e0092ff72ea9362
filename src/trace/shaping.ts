// From a traced I/O to what the target is given.
import { BOUNDS } from '../model/input-bounds.js';
import { GIB, MIB, roundDown } from '../model/units.js';
import type { IoOperation, IoRecord } from '../model/workload/io-record.js';
import type { ReplayStep } from '../model/workload/steps.js';
import { TimedIo } from '../model/workload/trace-event.js';

/** The engine holds a buffer of the largest size for each slot of the queue. */
const BUFFER_BUDGET_BYTES = GIB;
/** A trim needs no buffer, but its length must fit a signed 32-bit word. */
const MAX_TRIM_BYTES = GIB;

export class Shaping {
  /** Offsets are multiples of this. */
  readonly grainBytes: number;
  /** Longer reads and writes are split. */
  readonly maxTransferBytes: number;

  constructor(
    private readonly step: ReplayStep,
    readonly sectorBytes: number,
  ) {
    this.grainBytes = this.wholeSectors(step.alignBytes || 1);
    const affordable = 2 ** Math.floor(Math.log2(BUFFER_BUDGET_BYTES / step.queueDepth));
    this.maxTransferBytes = Math.min(BOUNDS.maxBlockSizeBytes, Math.max(MIB, affordable));
  }

  isSkipped(operation: IoOperation): boolean {
    if (this.step.skip.includes(operation)) return true;
    return !this.step.enableWrites && (operation === 'write' || operation === 'trim');
  }

  wholeSectors(bytes: number): number {
    return Math.ceil(bytes / this.sectorBytes) * this.sectorBytes;
  }

  scaled(offsetBytes: number): number {
    return Math.floor(offsetBytes / this.step.scale);
  }

  pieceBytes(operation: IoOperation): number {
    return operation === 'trim' ? MAX_TRIM_BYTES : this.maxTransferBytes;
  }

  /** An offset beyond the region wraps around; an I/O that would then cross its end is moved back, or cut to fit. */
  place(records: IoRecord[], traced: IoRecord, timeNs: number, regionBytes: number): void {
    const { operation } = traced;
    if (operation === 'flush') {
      records.push(new TimedIo(timeNs, operation, 0, 0));
      return;
    }
    const length = Math.min(this.wholeSectors(traced.lengthBytes), roundDown(regionBytes, this.sectorBytes));
    const start = roundDown(
      Math.min(this.scaled(traced.offsetBytes) % regionBytes, regionBytes - length),
      this.grainBytes,
    );
    const pieceBytes = this.pieceBytes(operation);
    for (let done = 0; done < length; done += pieceBytes)
      records.push(new TimedIo(timeNs, operation, start + done, Math.min(pieceBytes, length - done)));
  }
}
