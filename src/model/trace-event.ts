import type { IoRecord } from './io-record.js';

export type TraceFormat = 'blktrace' | 'blkparse' | 'iolog2' | 'iolog3';

/** One I/O as it was traced. Its time is on the trace's own clock, and its offset is within `device`. */
export interface TraceEvent extends IoRecord {
  /** `major,minor` from the block layer, or the file's name in an iolog. */
  device: string;
  /** 0 where the format has none. */
  cpu: number;
  /** The write was durable on completion (FUA). */
  forced: boolean;
}

/** Both blktrace and fio hold a length in 32 bits. */
export const MAX_TRACED_BYTES = 2 ** 32 - 1;
