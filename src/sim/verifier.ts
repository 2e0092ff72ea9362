import type { Job } from '../engine/engine.js';
import { READ, WRITE } from '../engine/requests/request-source.js';
import { grainBytes } from '../engine/requests/sizes.js';
import type { FaultCause } from '../model/errors.js';
import { type Command, FLUSH } from './drive.js';
import { simulatedFault } from './faults.js';

/** The simulator stores no data. It knows which blocks a stream has written, and which one a fault has damaged. */
export class Verifier {
  checkedBytes = 0;
  private readonly written: Uint8Array;
  private readonly blockBytes: number;
  private lastWritten = -1;
  private damage: { cause: FaultCause; block: number } | undefined;

  constructor(private readonly job: Job) {
    this.blockBytes = job.feed ? job.region.sectorBytes : grainBytes(job.workload);
    this.written = new Uint8Array(Math.ceil(job.region.lengthBytes / this.blockBytes));
  }

  /** The last block that was written, or else the next, reads back wrong from now on. */
  injectDamage(cause: FaultCause): void {
    this.damage = { cause, block: this.lastWritten };
  }

  observe({ operation, offsetBytes, lengthBytes }: Command): void {
    if (operation === FLUSH) return;
    const first = Math.floor((offsetBytes - this.job.region.offsetBytes) / this.blockBytes);
    const end = first + Math.ceil(lengthBytes / this.blockBytes);
    if (operation === READ) {
      this.checkedBytes += this.check(first, end);
      return;
    }
    this.written.fill(operation === WRITE ? 1 : 0, first, end);
    if (operation !== WRITE) return;
    this.lastWritten = first;
    if (this.damage?.block === -1) this.damage.block = first;
  }

  /** Gives the bytes checked. */
  checkAll(): number {
    return this.check(0, this.written.length);
  }

  private check(first: number, end: number): number {
    const { damage, written, job, blockBytes } = this;
    if (damage && damage.block >= first && damage.block < end && written[damage.block] === 1)
      throw simulatedFault(damage.cause, job.name, job.region.offsetBytes + damage.block * blockBytes);
    let blocks = 0;
    for (let block = first; block < end; block++) blocks += written[block]!;
    return blocks * blockBytes;
  }
}
