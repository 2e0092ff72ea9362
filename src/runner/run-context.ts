import type { Background } from './background.js';
import type { Bench } from './bench.js';
import type { DriveState } from './drive-state.js';
import type { StatusTracker } from './status.js';

/** What the steps of one run share. */
export interface RunContext extends Bench {
  directory: string;
  signal: AbortSignal;
  /** False when the drive gave no counters at the start of the run, which is then said once. */
  collectsHealth: boolean;
  state: DriveState;
  background: Background;
  status: StatusTracker;
  /** The seed of the step that is running. Each load derives its own from it. */
  seed: number;
}
