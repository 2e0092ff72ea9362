import type { Job, Load } from '../engine.js';
import type { Ledger } from './shared/ledger.js';

/** A job of the final pass checks against the ledger of the job that wrote. */
export interface NativeJob extends Job {
  readsBack?: Ledger;
  /** For the ceiling: it has no target, and its requests do nothing. */
  costless?: boolean;
}

export interface NativeLoad extends Load {
  jobs: readonly NativeJob[];
}
