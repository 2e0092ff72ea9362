import { type Drive, isCutShort } from '../analysis/cohort.js';
import { reduceTest, type Wanted } from '../analysis/measurement.js';
import { counted, friendlyName, unusedName } from '../analysis/names.js';
import type { Warning } from '../model/warnings.js';
import type { RunSource } from '../store/run-source.js';

export function isSimulated({ run }: Pick<RunSource, 'run'>): boolean {
  return run.device.kind === 'simulated' || run.warnings.some(({ kind }) => kind === 'simulated');
}

function incompleteness({ run, tests }: Drive): Warning {
  const done = run.plannedTests ? `${tests.size} of ${run.plannedTests} tests` : counted(tests.size, 'test');
  const state = {
    running: 'still running or killed',
    interrupted: 'interrupted',
    failed: 'failed',
    complete: 'ended',
  };
  return { kind: 'run-incomplete', detail: `${state[run.status]} after ${done}` };
}

/** Reads one run, and keeps of each test only what the report shows. */
export function readDrive(source: RunSource, wanted: Wanted): Drive {
  const { run, path } = source;
  const drive: Drive = {
    name: friendlyName(source),
    path,
    run,
    simulated: isSimulated(source),
    tests: new Map(),
    warnings: [],
    unreadableTests: 0,
  };
  for (const entry of source.tests()) {
    if ('problem' in entry) {
      drive.unreadableTests++;
      drive.warnings.push({ kind: 'damaged-file', detail: entry.problem });
      continue;
    }
    const test = reduceTest(entry.test, run.device, wanted);
    const key = unusedName(test.key, (candidate) => drive.tests.has(candidate));
    if (drive.tests.get(test.key)?.description === test.description)
      test.description += key.slice(test.key.length);
    test.key = key;
    test.facts['Log File'] = entry.file;
    drive.simulated ||= entry.test.generator?.name === 'simulator';
    drive.tests.set(key, test);
  }
  drive.warnings.unshift(...run.warnings);
  const addOnce = (warning: Warning): unknown =>
    drive.warnings.some(({ kind }) => kind === warning.kind) || drive.warnings.unshift(warning);
  if (
    run.status === 'running' ||
    run.status === 'interrupted' ||
    (run.status === 'failed' && isCutShort(drive))
  )
    addOnce(incompleteness(drive));
  if (drive.simulated) addOnce({ kind: 'simulated' });
  return drive;
}
