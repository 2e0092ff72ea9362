import { directionPercent } from '../../../model/workload/directions.js';
import { blockSizeSteps } from '../../../model/workload/shape.js';
import { READ, TRIM, WRITE } from '../../requests/request-source.js';
import type { Request } from '../backend.js';
import type { LanePlan } from '../shared/plan.js';
import { PAGE_BYTES, type Arena, type Buffers } from './arena.js';
import { Verifier } from './verifier.js';
import { WriteData } from './write-data.js';

const SECTOR_BYTES = 512;

/** The buffers that one lane reads into and writes from. */
export class LaneData {
  readonly verifier: Verifier | undefined;
  private readonly reads: Buffers;
  /** 0 when all reads share one buffer, else every bit. */
  private readonly readSlotMask: number;
  private readonly writes: WriteData | undefined;

  constructor({ stream, depth }: LanePlan, poolBytes: number, arena: Arena) {
    const { workload, region, feed, ledger, readsBack } = stream;
    const replays = feed !== undefined && !readsBack;
    const sizes = ledger ? [ledger.blockBytes] : replays ? [region.sectorBytes] : blockSizeSteps(workload);
    const unitBytes = sizes.every((bytes) => bytes % PAGE_BYTES === 0) ? PAGE_BYTES : SECTOR_BYTES;
    // Nobody looks at what a buffered read copies, and one buffer stays in the CPU's cache. Direct reads need their
    // own, since encryption and checksums work in place.
    const ownBuffers = workload.direct || ledger !== undefined;
    const reading = replays || directionPercent(workload, 'read') > 0;
    const readBytes = Math.ceil(workload.blockSizeBytes / unitBytes) * unitBytes;
    this.readSlotMask = ownBuffers ? -1 : 0;
    this.reads = arena.reserve(reading ? (ownBuffers ? depth : 1) : 0, readBytes);
    const writing = replays || workload.writePercentage > 0;
    this.writes = writing ? new WriteData(workload, unitBytes, depth, poolBytes, arena) : undefined;
    this.verifier = ledger && new Verifier(ledger, region.offsetBytes, unitBytes, arena.memories);
  }

  /** Call once the arena is allocated. */
  generate(): void {
    this.writes?.generate();
  }

  attach(request: Request, slot: number): void {
    const { operation } = request;
    if (operation === READ) {
      request.memory = this.reads.memories[slot & this.readSlotMask]!;
      request.memoryOffsetBytes = this.reads.offsetsBytes[slot & this.readSlotMask]!;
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
