export const IO_OPERATIONS = ['read', 'write', 'trim', 'flush'] as const;
export type IoOperation = (typeof IO_OPERATIONS)[number];

/** One I/O that is replayed from a trace, or recorded into one. */
export interface IoRecord {
  /** When it is due, from the start of the load. */
  timeNs: number;
  operation: IoOperation;
  /** From the start of the stream's region. */
  offsetBytes: number;
  lengthBytes: number;
}

/** Records in order, a few thousand at a time, so that a trace of any length takes little memory. */
export interface IoFeed {
  batches: AsyncIterable<readonly IoRecord[]>;
  /** False issues each I/O as soon as the queue has room, whatever its time. */
  keepTiming: boolean;
}

/** Receives the I/Os that a stream issued while it was measured, in order. */
export type IoSink = (records: readonly IoRecord[]) => void;
