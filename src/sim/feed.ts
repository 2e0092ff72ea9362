import type { StreamResult } from '../model/results/stream-result.js';
import { IO_OPERATIONS, type IoFeed, type IoRecord } from '../model/workload/io-record.js';

/** A trace's I/Os in the shape of a RequestSource, a batch at a time. */
export class FeedSource {
  direction = 0;
  offsetBytes = NaN;
  lengthBytes = 0;

  private readonly batches: AsyncIterator<readonly IoRecord[]>;
  private batch: readonly IoRecord[] = [];
  private position = 0;
  private ended = false;
  private lag = { ios: 0, sumNs: 0, maxNs: 0 };

  constructor(
    private readonly feed: IoFeed,
    private readonly clock: { readonly nowNs: number },
  ) {
    this.batches = feed.batches[Symbol.asyncIterator]();
  }

  /** Time must stand still until `refill`. */
  get hungry(): boolean {
    return !this.ended && this.position === this.batch.length;
  }

  get dueNs(): number {
    return this.feed.keepTiming ? (this.batch[this.position]?.timeNs ?? 0) : 0;
  }

  async refill(): Promise<void> {
    while (this.hungry) {
      const next = await this.batches.next();
      if (next.done) this.ended = true;
      else [this.batch, this.position] = [next.value, 0];
    }
  }

  /** False at the end of the trace. */
  next(): boolean {
    const record = this.batch[this.position];
    if (record === undefined) return false;
    const lagNs = this.clock.nowNs - record.timeNs;
    this.lag.ios++;
    this.lag.sumNs += lagNs;
    this.lag.maxNs = Math.max(this.lag.maxNs, lagNs);
    this.direction = IO_OPERATIONS.indexOf(record.operation);
    this.offsetBytes = record.offsetBytes;
    this.lengthBytes = record.lengthBytes;
    this.position++;
    return true;
  }

  /** Since the last call. */
  takeLag(): StreamResult['lag'] {
    const { ios, sumNs, maxNs } = this.lag;
    this.lag = { ios: 0, sumNs: 0, maxNs: 0 };
    if (!this.feed.keepTiming || ios === 0) return undefined;
    return { meanSeconds: sumNs / ios / 1e9, maxSeconds: maxNs / 1e9 };
  }

  async close(): Promise<void> {
    await this.batches.return?.().catch(() => undefined);
  }
}
