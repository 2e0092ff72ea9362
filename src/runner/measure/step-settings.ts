import { HARMLESS_SETTINGS } from '../../model/results/harmless.js';
import type { TestResult } from '../../model/results/results.js';
import type { BackgroundTask } from '../../model/workload/steps.js';
import type { Equipment } from '../equipment.js';
import type { CheckedStep, CheckedTest, MeasuredStep } from '../plan/check-step.js';

export type DescribedTest = CheckedTest & Pick<TestResult, 'settings'>;
type Settings = Record<string, unknown>;

/** What checking adds to a step, which is no setting. */
const DERIVED = ['tests', 'check', 'replay'];

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function only(entries: [string, unknown][], ...leftOut: string[]): Settings {
  return Object.fromEntries(entries.filter(([key]) => !HARMLESS_SETTINGS.has(key) && !leftOut.includes(key)));
}

/** A test's streams are stored with its figures. */
function ownSettings(step: MeasuredStep, index: number): Settings {
  const own = only(Object.entries(step), ...DERIVED, 'streams');
  if (step.kind === 'rounds') return { ...own, cells: step.cells.length, track: step.cells[index]!.track };
  if (step.kind === 'test' && step.latencyTarget)
    return { ...own, maxQueueDepth: step.streams[0]!.workload.queueDepth };
  return own;
}

/**
 * Gives each test the settings that a report compares between drives: its step's, the run's, and those of the steps
 * since the last reported test, which prepared the drive for it. Pass it every step, in order.
 */
export function settingsRecorder(
  { settings, device }: Equipment,
  directory: string,
): (step: CheckedStep) => CheckedStep {
  const flags = only(Object.entries(settings).map(([key, value]) => [flagOf(key), value]));
  const target = device.identity.path ?? settings.target;
  const neutral = (command: string | string[]): string =>
    [command].flat().join(' ').replaceAll(directory, 'RESULTS').replaceAll(target, 'TARGET');
  let stepsBefore: Settings[] = [];
  let backgroundTasks: Exclude<BackgroundTask, { kind: 'load' }>[] = [];

  return (step) => {
    if (step.kind === 'stopBackground') backgroundTasks = [];
    if (step.kind === 'background' && step.task.kind !== 'load') {
      const { task } = step;
      const neutralTask = task.kind === 'command' ? { ...task, command: neutral(task.command) } : task;
      backgroundTasks = [...backgroundTasks, neutralTask];
    }
    if (step.kind === 'background' || step.kind === 'stopBackground') return step;
    if (!('tests' in step) || step.tests.every(({ discardResults }) => discardResults)) {
      const own = only(Object.entries(step), ...DERIVED);
      stepsBefore.push(step.kind === 'exec' ? { ...own, command: neutral(step.command) } : own);
      return step;
    }
    const tests = step.tests.map((test, index): DescribedTest => ({
      ...test,
      settings: { ...ownSettings(step, index), stepsBefore, backgroundTasks, ...flags },
    }));
    stepsBefore = [];
    return { ...step, tests } as MeasuredStep;
  };
}
