import type { Layout } from '../../device/device.js';
import type { Stream } from '../../model/workload/workload.js';

/** What is known of the target at one moment of a run. */
export interface DriveState {
  /** At some time in this run. */
  purged: boolean;
  contents: 'unwritten' | 'existing' | 'filled';
  /** The data of the last fill, as `dataOf` names it. */
  filledWith: string;
  /** How much of the target the last layout used. */
  percentUsed?: number;
}

export const UNKNOWN_DRIVE: DriveState = { purged: false, contents: 'unwritten', filledWith: '' };

/** A drive that compresses reads compressible data faster, so the fill must match the test. */
export function dataOf(streams: readonly Stream[]): string {
  const levels = streams.map(({ workload }) => workload.compressibility);
  return new Set(levels).size > 1 ? levels.join() : String(levels[0] ?? 0);
}

export function afterPurge(state: DriveState): DriveState {
  return { ...state, purged: true, contents: 'unwritten' };
}

export function afterLayout(state: DriveState, percentUsed: number, found: Layout['contents']): DriveState {
  return { ...state, percentUsed, contents: found === 'kept' ? state.contents : found };
}

export function afterFill(state: DriveState, streams: readonly Stream[]): DriveState {
  return { ...state, contents: 'filled', filledWith: dataOf(streams) };
}

export function afterLoad(state: DriveState, streams: readonly Stream[]): DriveState {
  const trims = streams.some(({ workload }) => workload.trimPercentage > 0);
  return trims ? { ...state, contents: 'unwritten' } : state;
}
