import type { BackendSetup } from '../backend.js';

// io_uring_enter and io_submit hold a batch of more than two back in a plug, until its last I/O has been prepared.

/** Neighbouring I/Os in a plug merge into one command. */
const UNMERGED_BATCH = 2;
/** The drive works on one batch while the kernel prepares the next. */
const DIRECT_BATCH = 8;

/** The most I/Os to submit in one call. */
export function batchLimitOf({ adjacent, direct, requests }: BackendSetup): number {
  if (adjacent) return UNMERGED_BATCH;
  return direct ? DIRECT_BATCH : requests.length;
}

/** Once the drive has its first batch to work on, a larger one spares system calls and keeps it no less busy. */
export const batchGrowthOf = ({ adjacent }: BackendSetup): number => (adjacent ? 1 : 4);
