// What a step needs is decided here alone. The plan describes and prices the answer, and the run carries it out.
import type { Layout } from '../../device/device.js';
import { regionCount } from '../../model/workload/shares.js';
import type { Preparation } from '../../model/workload/steps.js';
import { directionPercent, type Stream } from '../../model/workload/workload.js';
import { changesDrive, NO_WRITES, writePattern } from '../../model/workload/write-pattern.js';
import type { Equipment } from '../equipment.js';
import { resolvePolicy, type Start } from '../prepare/steady/policy.js';
import { fragmentingWriters } from '../prepare/steady/writers.js';
import type { LoadCheck } from './check-load.js';
import type { CheckedStep, MeasuredStep } from './check-step.js';
import {
  afterFill,
  afterLayout,
  afterLoad,
  afterPurge,
  dataOf,
  type DriveState,
  EMPTY,
  withUnknownFlash,
} from './drive-state.js';
import { likelyFlashBytes } from './flash-size.js';
import { type OnePassPlan, planOnePass } from './one-pass-plan.js';
import { steadyRequest } from './overrides.js';

export type PreparationStep = Extract<CheckedStep, { kind: 'purge' | 'initialize' | 'precondition' }>;
/** The steps that do something to the drive. */
export type DriveStep = PreparationStep | MeasuredStep;
export type TestStep = Extract<MeasuredStep, { kind: 'test' }>;
export type SettlingStep = Extract<DriveStep, { kind: 'test' | 'replay' | 'precondition' }>;

type Work =
  | { kind: 'purge' }
  /** With `keeps`, the step builds on what the steps before it left. */
  | { kind: 'lay-out'; shares: number; percentUsed: number; keeps: boolean }
  /** With `forReads`, the step asked for no fill, but would read unwritten blocks. */
  | { kind: 'fill'; passes: number; shares: number; streams: readonly Stream[]; forReads: boolean }
  | { kind: 'one-pass'; plan: OnePassPlan }
  | {
      kind: 'age' | 'settle';
      step: SettlingStep;
      streams: readonly Stream[];
      check: LoadCheck;
      /** The shortcut that it confirms. */
      after?: 'inherited' | OnePassPlan;
    }
  | { kind: 'search' | 'warm-up'; step: TestStep }
  | { kind: 'measure'; step: MeasuredStep };

type Settling = Extract<Work, { kind: 'age' | 'settle' }>;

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
interface Demand extends Omit<Preparation, 'steadyState'> {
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
    const switches = { preparation: step.preparation, purge: false, initialize: false, precondition: true };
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

function settles(step: DriveStep, { check, precondition }: Demand, { settings, device }: Equipment): boolean {
  return (
    step.kind !== 'rounds' &&
    !!check &&
    settings.precondition &&
    (precondition ?? device.identity.type === 'ssd')
  );
}

function settling(
  work: Omit<Settling, 'kind'>,
  background: readonly Stream[],
  equipment: Equipment,
): Settling[] {
  const { step, streams, check, after } = work;
  const start: Start | undefined =
    after && (after === 'inherited' ? { kind: after } : { kind: 'one-pass', seconds: 0 });
  const { ageing } = resolvePolicy(
    { ...steadyRequest(step, equipment), start },
    [...streams, ...background].map(({ workload }) => workload),
    [...check.rangeBytes, ...background.map(() => check.shareBytes)],
  );
  const kinds = ageing.length > 0 ? (['age', 'settle'] as const) : (['settle'] as const);
  return kinds.map((kind) => ({ kind, ...work }));
}

/** The ways in which fast preparation may bring a step its state. */
interface Shortcuts {
  /** The drive is in this step's steady state already. */
  inherits(state: DriveState): boolean;
  /** It holds a fill that nothing has written to. */
  isFilled(state: DriveState): boolean;
  /** How many fills the step needs since the purge. */
  passes: number;
  onePass?: OnePassPlan;
}

function shortcutsFor(
  step: DriveStep,
  demand: Demand,
  { background }: Situation,
  equipment: Equipment,
): Shortcuts | undefined {
  const { device, settings } = equipment;
  const { streams, check } = demand;
  const pattern = writePattern([...streams, ...background]);
  const reads = pattern === NO_WRITES;
  // A step that says how it is filled, or that measures writes on the way to steady state, gets just that.
  const free = step.kind === 'precondition' || (settings.initialize && demand.initialize === undefined);
  if (demand.preparation !== 'fast' || !free || !check || !(reads || settles(step, demand, equipment)))
    return undefined;
  const placed = streams.some(({ workload }) => workload.placement !== undefined);
  // A filesystem would have to track each scattered write to its unwritten space.
  const direct = device.wholeDrive && device.regionKind === 'block' && !settings.demoMode;
  // A background load runs on the first share, so the pass can take a writer from there beside one reader.
  const writing = background.filter(({ workload }) => changesDrive(workload));
  const lent = writing.length === 1 && streams.length === 1 && writePattern(streams) === NO_WRITES;
  const passFor = (shape: readonly Stream[]): OnePassPlan | undefined =>
    planOnePass(shape, check.shareBytes, device.identity.sectorBytes, likelyFlashBytes(equipment));
  const fragments =
    fragmentingWriters(
      [...streams, ...background].map(({ workload }) => workload),
      [...check.rangeBytes, ...background.map(() => check.shareBytes)],
    ).length > 0;
  const holds = (state: DriveState): boolean =>
    state.contents === 'filled' && state.filledWith === dataOf(streams);
  return {
    inherits: (state) => !reads && holds(state) && state.pattern === pattern,
    isFilled: (state) => !placed && holds(state) && state.pattern === NO_WRITES,
    // The second fill uses up the spare flash, as ageing does for other writers. Reads do not care.
    passes: reads || fragments ? 1 : 2,
    onePass: direct && (lent || writing.length === 0) ? passFor(lent ? writing : streams) : undefined,
  };
}

function measuring(step: MeasuredStep): Work[] {
  const work: Work[] = [];
  if (step.kind === 'test' && step.latencyTarget) work.push({ kind: 'search', step });
  if (step.kind === 'test' && step.warmupSeconds > 0) work.push({ kind: 'warm-up', step });
  return [...work, { kind: 'measure', step }];
}

/** All that `step` does to the drive, in order. */
export function actionsFor(step: DriveStep, situation: Situation, equipment: Equipment): Action[] {
  let state = situation.state.shared ? withUnknownFlash(situation.state) : situation.state;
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
  const { shares, streams, percentUsed, check } = demand;
  const fast = shortcutsFor(step, demand, situation, equipment);

  const foreseen = (): Layout['contents'] => foreseenContents(state, percentUsed, equipment);
  const asItIs = afterLayout(state, demand, foreseen());
  const serves =
    fast && (fast.inherits(asItIs) || (fast.isFilled(asItIs) && !fast.onePass) || asItIs.pattern === EMPTY);
  if (needsPurge(state, demand.purge ?? (serves ? false : undefined), equipment))
    add({ kind: 'purge' }, afterPurge(state));
  const keeps = !!serves && actions.length === 0;
  add(
    { kind: 'lay-out', shares, percentUsed, keeps },
    afterLayout(state, demand, situation.found ?? foreseen()),
  );

  let after: Settling['after'];
  if (fast?.inherits(state)) after = 'inherited';
  else if (fast?.onePass && state.pattern === EMPTY) {
    after = fast.onePass;
    add({ kind: 'one-pass', plan: after }, withUnknownFlash(afterFill(state, streams, 0)));
  } else {
    const fewest =
      fast?.isFilled(state) || state.pattern === EMPTY
        ? (fast?.passes ?? Infinity) - state.fillPasses
        : Infinity;
    const passes = Math.min(fewest, fillPasses(state, demand, equipment));
    const forReads = !equipment.settings.initialize || demand.initialize === false;
    if (passes > 0)
      add({ kind: 'fill', passes, shares, streams, forReads }, afterFill(state, streams, passes));
  }
  if (step.kind === 'initialize') return actions;

  const running = [...streams, ...situation.background];
  if (step.kind !== 'rounds' && settles(step, demand, equipment)) {
    // A rule that counts only time cannot tell that a state has been reached.
    const sure = after !== undefined || steadyRequest(step, equipment).settings.rule === 'written';
    for (const work of settling({ step, streams, check: check!, after }, situation.background, equipment))
      add(work, afterLoad(state, running, sure && work.kind === 'settle'));
  }
  for (const work of step.kind === 'precondition' ? [] : measuring(step))
    add(
      work,
      step.kind === 'replay' ? withUnknownFlash(afterLoad(state, running)) : afterLoad(state, running),
    );
  return actions;
}
