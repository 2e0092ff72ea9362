import { directionPercent } from '../../../model/workload/directions.js';
import { blockSizeSteps, bufferBytes } from '../../../model/workload/shape.js';
import { READ, TRIM, WRITE } from '../../requests/request-source.js';
import { MAX_BUFFER_BYTES, type Request } from '../backend.js';
import type { LanePlan, StreamPlan } from '../shared/plan.js';
import { PAGE_BYTES, type Arena, type Buffers } from './arena.js';
import { Verifier } from './verifier.js';
import { WriteData } from './write-data.js';

const SECTOR_BYTES = 512;

/** A replay's workload gives only its largest size, and no directions. */
export function largestTransferBytes({ workload, feed }: StreamPlan): number {
  return feed ? workload.blockSizeBytes : bufferBytes(workload);
}

/** The buffers that one lane reads into and writes from. */
export class LaneData {
  readonly verifier: Verifier | undefined;
  private readonly reads: Buffers;
  private readonly writes: WriteData | undefined;

  constructor({ stream, depth }: LanePlan, poolBytes: number, arena: Arena) {
    const { workload, region, feed, ledger, readsBack } = stream;
    const replays = feed !== undefined && !readsBack;
    const sizes = ledger ? [ledger.blockBytes] : replays ? [region.sectorBytes] : blockSizeSteps(workload);
    const unitBytes = sizes.every((bytes) => bytes % PAGE_BYTES === 0) ? PAGE_BYTES : SECTOR_BYTES;
    const reading = replays || directionPercent(workload, 'read') > 0;
    const eachBytes = Math.min(
      MAX_BUFFER_BYTES,
      Math.ceil(largestTransferBytes(stream) / unitBytes) * unitBytes,
    );
    this.reads = arena.reserve(reading ? depth : 0, eachBytes);
    const writing = replays || workload.writePercentage > 0;
    this.writes = writing
      ? new WriteData(workload, { unitBytes, bufferBytes: eachBytes, depth, poolBytes }, arena)
      : undefined;
    this.verifier = ledger && new Verifier(ledger, region.offsetBytes, unitBytes, arena.memories);
  }

  /** Call once the arena is allocated. */
  generate(): void {
    this.writes?.generate();
  }

  attach(request: Request, slot: number): void {
    const { operation } = request;
    if (operation === READ) {
      request.memory = this.reads.memories[slot]!;
      request.memoryOffsetBytes = this.reads.offsetsBytes[slot]!;
      return;
    }
    if (operation === WRITE) this.writes!.attach(request, slot);
    if (operation <= TRIM) this.verifier?.enter(request);
  }

  /** Call when a write has completed. */
  release(slot: number): void {
    this.writes!.release(slot);
  }
}
