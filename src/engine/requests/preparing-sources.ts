import { deriveSeed } from '../../model/workload/seed.js';
import type { Workload } from '../../model/workload/workload.js';
import type { Job } from '../engine.js';
import { OnePass } from './one-pass.js';
import { READ, RequestSource, WRITE } from './request-source.js';

type Team = ConstructorParameters<typeof RequestSource>[3];

/** A sequential stream of `ioLimitBytes` numbers the writes, and the order turns each number into a page. */
class OnePassSource extends RequestSource {
  private readonly order: OnePass;

  constructor(workload: Workload, rangeBytes: number, seed: number, team: Team) {
    const { blockSizeBytes, ioLimitBytes = rangeBytes } = workload;
    super({ ...workload, accessPattern: 'sequential' }, ioLimitBytes, seed, team);
    const [pages, writes] = [rangeBytes, ioLimitBytes].map((bytes) => Math.floor(bytes / blockSizeBytes));
    this.order = new OnePass(pages!, writes!, deriveSeed(seed, 'one pass') | 0);
  }

  override next(): boolean {
    if (!super.next()) return false;
    this.order.value = this.offsetBytes / this.lengthBytes;
    this.order.locate();
    this.offsetBytes = this.order.value * this.lengthBytes;
    return true;
  }
}

const MOST_LEAD_SHARE = 0.002;

/** The workload's own order, taken up in the middle or without its reads. */
class AdaptedSource extends RequestSource {
  private readonly skipsReads: boolean;
  private readonly firstOffsetBytes: number;
  private readonly lapBytes: number;
  /** How many blocks the stream is ahead of where its count of writes puts it, and the most that it may be. */
  private lead = NaN;
  private readonly mostLead: number;
  private readonly blocksPerWrite: number;

  constructor({ workload, region, seed, order }: Source, team: Team) {
    super(workload, region.lengthBytes, seed, team);
    this.skipsReads = order?.skipReads ?? false;
    this.lapBytes = region.lengthBytes - (region.lengthBytes % workload.blockSizeBytes);
    this.firstOffsetBytes = (order?.firstOffsetBytes ?? 0) % this.lapBytes;
    this.lead = 0;
    this.blocksPerWrite = 100 / workload.writePercentage;
    const steers =
      this.skipsReads && workload.accessPattern === 'sequential' && workload.trimPercentage === 0;
    this.mostLead = steers
      ? Math.max(4 * this.blocksPerWrite, (MOST_LEAD_SHARE * this.lapBytes) / workload.blockSizeBytes)
      : Infinity;
  }

  /** The load after this one finds its place from the count of writes, so chance may not carry the place far from it. */
  private passesOver(): boolean {
    if (++this.lead > this.mostLead) this.direction = WRITE;
    else if (this.lead < -this.mostLead) this.direction = READ;
    if (this.direction === READ) return true;
    this.lead -= this.blocksPerWrite;
    return false;
  }

  override next(): boolean {
    do if (!super.next()) return false;
    while (this.skipsReads && this.passesOver());
    if (this.firstOffsetBytes === 0) return true;
    this.offsetBytes += this.firstOffsetBytes;
    if (this.offsetBytes >= this.lapBytes) this.offsetBytes -= this.lapBytes;
    return true;
  }
}

type Source = Pick<Job, 'workload' | 'region' | 'seed' | 'order'>;

/** A job's I/Os, the same for the native engine and the simulator. */
export function requestSourceOf(job: Source, team?: Team): RequestSource {
  const { workload, region, seed, order } = job;
  if (order?.onePass) return new OnePassSource(workload, region.lengthBytes, seed, team);
  if (order?.skipReads || order?.firstOffsetBytes) return new AdaptedSource(job, team);
  return new RequestSource(workload, region.lengthBytes, seed, team);
}
