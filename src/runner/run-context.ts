import type { Equipment } from './equipment.js';
import type { Background } from './measure/background.js';
import type { CounterLag } from './measure/counter-lag.js';
import type { DriveState } from './plan/drive-state.js';
import type { Wear } from './prepare/wear.js';
import type { StatusTracker } from './status.js';

/** What the steps of one run share. */
export interface RunContext extends Equipment {
  directory: string;
  signal: AbortSignal;
  /** False when the drive gave no counters at the start of the run, which is then said once. */
  collectsHealth: boolean;
  /** Kept up to date as actions are performed. */
  drive: { state: DriveState; wear: Wear; lag: CounterLag };
  background: Background;
  status: StatusTracker;
  /** The seed of the step that is running. Each load derives its own from it. */
  seed: number;
}
