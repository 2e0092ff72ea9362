// What a step needs is decided here alone. The plan describes and prices the answer, and the run carries it out.
import type { Layout } from '../../device/device.js';
import { regionCount } from '../../model/workload/shares.js';
import type { Preparation } from '../../model/workload/steps.js';
import { directionPercent, type Stream } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';
import { resolvePolicy } from '../prepare/steady/policy.js';
import type { LoadCheck } from './check-load.js';
import type { CheckedStep, MeasuredStep } from './check-step.js';
import { afterFill, afterLayout, afterLoad, afterPurge, dataOf, type DriveState } from './drive-state.js';
import { steadyRequest } from './overrides.js';

export type PreparationStep = Extract<CheckedStep, { kind: 'purge' | 'initialize' | 'precondition' }>;
/** The steps that do something to the drive. */
export type DriveStep = PreparationStep | MeasuredStep;
export type TestStep = Extract<MeasuredStep, { kind: 'test' }>;
export type SettlingStep = Extract<DriveStep, { kind: 'test' | 'replay' | 'precondition' }>;

type Work =
  | { kind: 'purge' }
  | { kind: 'lay-out'; shares: number; percentUsed: number }
  /** With `forReads`, the step asked for no fill, but would read unwritten blocks. */
  | { kind: 'fill'; passes: number; shares: number; streams: readonly Stream[]; forReads: boolean }
  | { kind: 'age' | 'settle'; step: SettlingStep; streams: readonly Stream[]; check: LoadCheck }
  | { kind: 'search' | 'warm-up'; step: TestStep }
  | { kind: 'measure'; step: MeasuredStep };

/** One thing to do to the drive, and the state that it leaves. */
export type Action = Work & { leaves: DriveState };

export interface Situation {
  state: DriveState;
  /** The loads that run beside the step. */
  background: readonly Stream[];
  /** What the step's layout turned out to hold. Until the run knows, it is foreseen. */
  found?: Layout['contents'];
}

export function isDriveStep(step: CheckedStep): step is DriveStep {
  return 'tests' in step || ['purge', 'initialize', 'precondition'].includes(step.kind);
}

/** A step's load, and its own say in how the drive is prepared. */
interface Demand extends Pick<Preparation, 'purge' | 'initialize' | 'precondition' | 'percentUsed'> {
  shares: number;
  streams: readonly Stream[];
  check?: LoadCheck;
}

function demandOf(step: Exclude<DriveStep, { kind: 'purge' }>, { settings }: Equipment): Demand | undefined {
  const { percentUsed } = step;
  if (step.kind === 'initialize')
    return { purge: false, initialize: true, percentUsed, shares: step.streams, streams: [] };
  if (step.kind === 'precondition') {
    const { streams, check } = step;
    if (check.skipped || !settings.precondition) return undefined;
    const switches = { purge: false, initialize: false, precondition: true };
    return { ...switches, percentUsed, shares: regionCount(streams), streams, check };
  }
  const tests = step.tests.filter(({ skipped }) => !skipped);
  const [check] = tests;
  if (!check) return undefined;
  const shares = step.kind === 'replay' ? step.replay.shares : regionCount(check.streams);
  return { ...step, shares, streams: tests.flatMap(({ streams }) => streams), check };
}

function needsPurge(state: DriveState, asked: boolean | undefined, { device, settings }: Equipment): boolean {
  if (!settings.purge || device.purgePlan === undefined) return false;
  return asked ?? (device.identity.type === 'ssd' || !state.purged);
}

/** A partition of any other size is a new one, while scratch files and raw ranges can shrink in place. */
function foreseenContents(state: DriveState, percentUsed: number, { device }: Equipment): Layout['contents'] {
  const partitioned = device.identity.kind === 'disk' && device.regionKind === 'file';
  const earlier = state.percentUsed ?? 0;
  return (partitioned ? percentUsed === earlier : percentUsed <= earlier) ? 'kept' : 'unwritten';
}

function fillPasses(state: DriveState, demand: Demand, { device, settings }: Equipment): number {
  // As a whole SSD is treated in StorScore and by SNIA: every test starts from the same state.
  const afresh = device.wholeDrive && device.identity.type === 'ssd';
  const stale = state.contents !== 'filled' || state.filledWith !== dataOf(demand.streams);
  if (settings.initialize && (demand.initialize ?? (afresh || stale)))
    return afresh && !settings.demoMode ? 2 : 1;
  // Unwritten blocks read back without touching the media, so reads force a fill.
  const reads = demand.streams.some(({ workload }) => directionPercent(workload, 'read') > 0);
  return reads && state.contents === 'unwritten' ? 1 : 0;
}

function settling(
  step: SettlingStep,
  { precondition, streams, check }: Demand,
  background: readonly Stream[],
  equipment: Equipment,
): Work[] {
  const { settings, device } = equipment;
  if (!check || !settings.precondition || !(precondition ?? device.identity.type === 'ssd')) return [];
  const { ageing } = resolvePolicy(
    steadyRequest(step, equipment),
    [...streams, ...background].map(({ workload }) => workload),
    [...check.rangeBytes, ...background.map(() => check.shareBytes)],
  );
  const kinds = ageing.length > 0 ? (['age', 'settle'] as const) : (['settle'] as const);
  return kinds.map((kind) => ({ kind, step, streams, check }));
}

function measuring(step: MeasuredStep): Work[] {
  const work: Work[] = [];
  if (step.kind === 'test' && step.latencyTarget) work.push({ kind: 'search', step });
  if (step.kind === 'test' && step.warmupSeconds > 0) work.push({ kind: 'warm-up', step });
  return [...work, { kind: 'measure', step }];
}

/** All that `step` does to the drive, in order. */
export function actionsFor(step: DriveStep, situation: Situation, equipment: Equipment): Action[] {
  let { state } = situation;
  const actions: Action[] = [];
  const add = (work: Work, leaves: DriveState): void => {
    actions.push({ ...work, leaves });
    state = leaves;
  };
  if (step.kind === 'purge') {
    if (needsPurge(state, true, equipment)) add({ kind: 'purge' }, afterPurge(state));
    return actions;
  }
  const demand = demandOf(step, equipment);
  if (!demand) return actions;
  const { shares, streams, percentUsed } = demand;

  if (needsPurge(state, demand.purge, equipment)) add({ kind: 'purge' }, afterPurge(state));
  const found = situation.found ?? foreseenContents(state, percentUsed, equipment);
  add({ kind: 'lay-out', shares, percentUsed }, afterLayout(state, percentUsed, found));
  const passes = fillPasses(state, demand, equipment);
  const forReads = !equipment.settings.initialize || demand.initialize === false;
  if (passes > 0) add({ kind: 'fill', passes, shares, streams, forReads }, afterFill(state, streams));
  if (step.kind === 'initialize') return actions;

  const loads = [
    ...(step.kind === 'rounds' ? [] : settling(step, demand, situation.background, equipment)),
    ...(step.kind === 'precondition' ? [] : measuring(step)),
  ];
  for (const work of loads) add(work, afterLoad(state, streams));
  return actions;
}
