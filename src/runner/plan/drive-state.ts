import type { Layout } from '../../device/device.js';
import type { Stream } from '../../model/workload/workload.js';
import { NO_WRITES, writePattern } from '../../model/workload/write-pattern.js';
import type { CheckedStep } from './check-step.js';

/** The state of a drive to which nothing has been written since its purge. */
export const EMPTY = 'empty';

/** What is known of the target at one moment of a run. */
export interface DriveState {
  /** At some time in this run. */
  purged: boolean;
  contents: 'unwritten' | 'existing' | 'filled';
  /** The data of the last fill, as `dataOf` names it. */
  filledWith: string;
  /** Since the last purge. */
  fillPasses: number;
  /** How much of the target the last layout used, and in how many shares. */
  percentUsed?: number;
  shares?: number;
  /**
   * How its flash is laid out: EMPTY, NO_WRITES after a fill, or the write pattern whose steady state it is in.
   * Absent when that is not known.
   */
  pattern?: string;
  /** A background command is running, which may do anything to it. */
  shared?: boolean;
}

export const UNKNOWN_DRIVE: DriveState = {
  purged: false,
  contents: 'unwritten',
  filledWith: '',
  fillPasses: 0,
};

/** A drive that compresses reads compressible data faster, so the fill must match the test. */
export function dataOf(streams: readonly Stream[]): string {
  const levels = streams.map(({ workload }) => workload.compressibility);
  return new Set(levels).size > 1 ? levels.join() : String(levels[0] ?? 0);
}

export function afterPurge(state: DriveState): DriveState {
  return { ...state, purged: true, contents: 'unwritten', fillPasses: 0, pattern: EMPTY };
}

export function afterLayout(
  state: DriveState,
  { percentUsed, shares }: { percentUsed: number; shares: number },
  found: Layout['contents'],
): DriveState {
  const same = found === 'kept' && percentUsed === state.percentUsed && shares === state.shares;
  const pattern = same || state.pattern === EMPTY ? state.pattern : undefined;
  return { ...state, percentUsed, shares, pattern, contents: found === 'kept' ? state.contents : found };
}

export function afterFill(state: DriveState, streams: readonly Stream[], passes: number): DriveState {
  const clean = state.pattern === EMPTY || state.pattern === NO_WRITES;
  const placed = streams.some(({ workload }) => workload.placement !== undefined);
  return {
    ...state,
    contents: 'filled',
    filledWith: dataOf(streams),
    fillPasses: passes + (clean ? state.fillPasses : 0),
    // One fill over other data leaves some of it in the flash.
    pattern: !placed && (clean || passes > 1) ? NO_WRITES : undefined,
  };
}

/** With `steady`, the load has been run to its steady state. */
export function afterLoad(state: DriveState, streams: readonly Stream[], steady = false): DriveState {
  const own = writePattern(streams);
  if (own === NO_WRITES) return state;
  const trims = streams.some(({ workload }) => workload.trimPercentage > 0);
  const pattern = steady || own === state.pattern ? own : undefined;
  return { ...state, pattern, contents: trims ? 'unwritten' : state.contents };
}

export const withUnknownFlash = (state: DriveState): DriveState => ({ ...state, pattern: undefined });

/** After a step that does no I/O of its own. */
export function afterPause(state: DriveState, step: CheckedStep): DriveState {
  if (step.kind === 'exec') return withUnknownFlash(state);
  if (step.kind === 'background' && step.task.kind === 'command') return { ...state, shared: true };
  if (step.kind === 'stopBackground' && state.shared) return { ...withUnknownFlash(state), shared: false };
  // An idle drive collects ahead, which only matters where there is something to collect.
  const recovers =
    step.kind === 'idle' && step.seconds > 0 && ![EMPTY, NO_WRITES].includes(state.pattern ?? '');
  return recovers ? withUnknownFlash(state) : state;
}
