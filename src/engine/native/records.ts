// The main thread's ends of the record rings: traces in, recordings out.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { RunError } from '../../model/errors.js';
import { GIB } from '../../model/units.js';
import { IO_OPERATIONS, type IoFeed, type IoRecord, type IoSink } from '../../model/workload/io-record.js';
import type { StreamPlan } from './shared/plan.js';
import { RecordRing, type RecordRingMemory } from './shared/record-ring.js';

const FULL_RING_WAIT_MS = 5;
const SINK_BATCH_RECORDS = 4096;
/** A request's length is a 32-bit integer. A longer trim is issued in parts. */
const MAX_TRIM_BYTES = GIB;

/** The last guard between a trace and the bytes outside its region. */
function check(
  { operation, offsetBytes, lengthBytes, timeNs }: IoRecord,
  { name, region, workload }: StreamPlan,
): void {
  const fits =
    Number.isInteger(offsetBytes) &&
    Number.isInteger(lengthBytes) &&
    offsetBytes >= 0 &&
    lengthBytes > 0 &&
    offsetBytes + lengthBytes <= region.lengthBytes &&
    (operation === 'trim' || lengthBytes <= workload.blockSizeBytes);
  if (Number.isFinite(timeNs) && (fits || operation === 'flush')) return;
  throw new RunError(
    `${name}: the trace's ${operation} of ${lengthBytes} bytes at offset ${offsetBytes} does not fit a range of ${region.lengthBytes} bytes and blocks of at most ${workload.blockSizeBytes}.`,
  );
}

/** Keeps a job's feed ring full. */
export class FeedPump {
  /** The ring has been full, or holds the whole feed, so the replay can begin. */
  primed = false;
  private stopped = false;

  constructor(private readonly stream: StreamPlan) {}

  async run({ batches }: IoFeed): Promise<void> {
    const ring = new RecordRing(this.stream.feed!.ring);
    let room = 0;
    for await (const batch of batches) {
      for (const record of batch) {
        check(record, this.stream);
        let sentBytes = 0;
        do {
          while (room === 0 && (room = ring.room()) === 0 && !this.stopped) {
            this.primed = true;
            await setTimeout(FULL_RING_WAIT_MS);
          }
          if (this.stopped) return;
          ring.timeNs = record.timeNs;
          ring.operation = IO_OPERATIONS.indexOf(record.operation);
          ring.offsetBytes = record.offsetBytes + sentBytes;
          ring.lengthBytes = Math.min(record.lengthBytes - sentBytes, MAX_TRIM_BYTES);
          ring.push();
          room--;
          sentBytes += MAX_TRIM_BYTES;
        } while (record.operation === 'trim' && sentBytes < record.lengthBytes);
      }
      // A feed that never waits for a file would keep signals and timers from being served.
      await setImmediate();
      if (this.stopped) return;
    }
    ring.end();
    this.primed = true;
  }

  stop(): void {
    this.stopped = true;
  }
}

/** Hands a job's recorded I/Os to its sink, timed from the start of its first measurement. */
export class RecordDrain {
  private readonly ring: RecordRing;
  private zeroNs: number | undefined;
  private lastNs = 0;

  constructor(
    private readonly memory: RecordRingMemory,
    private readonly sink: IoSink,
  ) {
    this.ring = new RecordRing(memory);
  }

  /** Takes at most one ring's worth, so that a sink slower than the drive does not hold the caller for ever. */
  drain(openNs: number): void {
    const { ring } = this;
    this.zeroNs ??= openNs;
    let records: IoRecord[] = [];
    for (let left = this.memory.stamps.length; left > 0 && ring.pop(); left--) {
      if (ring.timeNs < openNs) continue;
      // Two threads may record in the other order than they read the clock.
      this.lastNs = Math.max(this.lastNs, ring.timeNs - this.zeroNs);
      const { offsetBytes, lengthBytes } = ring;
      records.push({
        timeNs: this.lastNs,
        operation: IO_OPERATIONS[ring.operation]!,
        offsetBytes,
        lengthBytes,
      });
      if (records.length < SINK_BATCH_RECORDS) continue;
      this.sink(records);
      records = [];
    }
    if (records.length > 0) this.sink(records);
  }
}
