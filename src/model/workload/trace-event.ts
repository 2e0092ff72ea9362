import type { IoOperation, IoRecord } from './io-record.js';

export type TraceFormat =
  'blktrace' | 'blkparse' | 'iolog2' | 'iolog3' | 'msr' | 'alibaba' | 'tencent' | 'csv';

/**
 * A class, because V8 sometimes takes the objects of one literal for long-lived when a whole batch outlives a
 * collection. It then makes all later ones in the old space, and a long replay takes 100 MB more.
 */
export class TimedIo implements IoRecord {
  constructor(
    public timeNs: number,
    readonly operation: IoOperation,
    readonly offsetBytes: number,
    readonly lengthBytes: number,
  ) {}
}

/** One I/O as it was traced. Its time is on the trace's own clock, and its offset is within `device`. */
export class TraceEvent extends TimedIo {
  constructor(
    timeNs: number,
    operation: IoOperation,
    offsetBytes: number,
    lengthBytes: number,
    /** `major,minor` from the block layer, or the file's name in an iolog. */
    readonly device: string,
    /** 0 where the format has none. */
    readonly cpu = 0,
    /** The write was durable on completion (FUA). */
    readonly forced = false,
  ) {
    super(timeNs, operation, offsetBytes, lengthBytes);
  }
}

/** Both blktrace and fio hold a length in 32 bits. */
export const MAX_TRACED_BYTES = 2 ** 32 - 1;
