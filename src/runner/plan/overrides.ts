import type { Device } from '../../device/device.js';
import { SNIA_WINDOW_ROUNDS } from '../../model/results/steady-rule.js';
import { MIB } from '../../model/units.js';
import { withoutUndefined } from '../../model/without-undefined.js';
import type { Preparation, Step } from '../../model/workload/steps.js';
import type { Stream } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';
import type { RunSettings } from '../options.js';
import type { PolicyRequest } from '../prepare/steady/policy.js';
import { statedFlashBytes } from './flash-size.js';

/** Rounds follow a test's length. A step that has none is treated as a test of this length. */
const UNTIMED_STEP_SECONDS = 60;
const DEMO_TEST_SECONDS = 5;
/** One percent of a small target would leave no room for large blocks or many streams. */
const DEMO_MIN_RANGE_BYTES = 256 * MIB;

function demoShare(device: Device): number {
  return Math.min(
    1,
    Math.max(0.01, DEMO_MIN_RANGE_BYTES / device.shareBytes({ streams: 1, percentUsed: 100 })),
  );
}

/** What the steady-state rule is told about a step. The command line wins over the recipe. */
export function steadyRequest(
  step: Pick<Preparation, 'steadyState'> & { runSeconds?: number },
  equipment: Equipment,
): PolicyRequest {
  const { settings, device } = equipment;
  const flags = withoutUndefined({
    rule: settings.steadyState,
    roundSeconds: settings.steadyRoundTime,
    maxRounds: settings.steadyMaxRounds,
    maxSeconds: settings.steadyMaxTime,
    windowSeconds: settings.steadyWindow,
    tolerance: settings.steadyTolerance,
  });
  return {
    settings: { rule: 'written', ...step.steadyState, ...flags },
    testSeconds: step.runSeconds ?? settings.testTimeOverride ?? UNTIMED_STEP_SECONDS,
    demoMode: settings.demoMode,
    capacityBytes: device.wholeDrive ? device.identity.capacityBytes : undefined,
    flashBytes: statedFlashBytes(equipment),
  };
}

/** The step as the run's flags change it. */
export function applyOverrides(original: Step, { settings, device }: Equipment): Step {
  const { demoMode, compressibility } = settings;
  const testSeconds = settings.testTimeOverride ?? (demoMode ? DEMO_TEST_SECONDS : undefined);
  const warmupSeconds = settings.warmupTimeOverride ?? (demoMode ? 0 : undefined);
  const withData = (streams: Stream[]): Stream[] =>
    streams.map(({ name, workload }) => ({
      name,
      workload: { ...workload, compressibility: workload.compressibility || (compressibility ?? 0) },
    }));

  const step = { ...original };
  // SNIA's loop has its own way to steady state, and a trace has no pattern that could be known.
  if (step.kind === 'rounds' || step.kind === 'replay') step.preparation = 'strict';
  if (step.kind === 'test' || step.kind === 'precondition')
    step.preparation = settings.preparation ?? step.preparation ?? 'strict';
  if ('percentUsed' in step && demoMode && settings.activeRange === undefined)
    step.percentUsed *= demoShare(device);
  switch (step.kind) {
    case 'test': {
      const runSeconds = testSeconds ?? step.runSeconds;
      const { latencyTarget } = step;
      return {
        ...step,
        streams: withData(step.streams),
        runSeconds,
        warmupSeconds: warmupSeconds ?? step.warmupSeconds,
        latencyTarget: latencyTarget && {
          ...latencyTarget,
          probeSeconds: Math.min(latencyTarget.probeSeconds, runSeconds!),
        },
      };
    }
    case 'rounds':
      return {
        ...step,
        cells: step.cells.map((cell) => ({ ...cell, streams: withData(cell.streams) })),
        cellSeconds: testSeconds ?? step.cellSeconds,
        maxRounds: demoMode ? SNIA_WINDOW_ROUNDS : step.maxRounds,
      };
    case 'precondition':
      return { ...step, streams: withData(step.streams) };
    case 'idle':
      return demoMode ? { ...step, seconds: Math.min(step.seconds, DEMO_TEST_SECONDS) } : step;
    default:
      return step;
  }
}

/** The flags that make a run less than its recipe asks, for the record. */
export function shortcuts(settings: RunSettings): string[] {
  const used = {
    '--demo-mode': settings.demoMode,
    '--test-time-override': settings.testTimeOverride !== undefined,
    '--warmup-time-override': settings.warmupTimeOverride !== undefined,
    '--no-purge': !settings.purge,
    '--no-initialize': !settings.initialize,
    '--no-precondition': !settings.precondition,
  };
  return Object.entries(used).flatMap(([name, given]) => (given ? [name] : []));
}
