import type { PurgeMethod } from '../../../model/results/results.js';

/** A purge method that the drive has. */
export interface Eraser {
  method: PurgeMethod;
  /** Why it must not or cannot be used now. */
  obstacle?: string;
  /** `descriptor` is the disk, claimed and open for writing. */
  erase(signal: AbortSignal, descriptor: number): Promise<void>;
}
