import { type Drive, isCutShort, type Measurement } from '../analysis/cohort/cohort.js';
import { reduceTest, type Wanted } from '../analysis/figures/measurement.js';
import { counted, friendlyName, unusedName } from '../analysis/names.js';
import type { Warning } from '../model/results/warnings.js';
import type { RunSource, TestEntry } from '../store/run-source.js';

function isSimulated({ run }: Pick<RunSource, 'run'>): boolean {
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

/** No count, rate or time of a real test comes near this. */
const MOST_FIGURE = 1e18;

/** The test, or what is wrong with its file. */
function reduceEntry(entry: TestEntry, { run }: RunSource, wanted: Wanted): Measurement | string {
  if ('problem' in entry) return entry.problem;
  const test = reduceTest(entry.test, run.device, wanted);
  const [column] = Object.entries(test.figures).find(([, value]) => !(Math.abs(value) < MOST_FIGURE)) ?? [];
  return column
    ? `${entry.file} is damaged: it gives an impossible ${column}. Restore it from a copy.`
    : test;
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
    const test = reduceEntry(entry, source, wanted);
    if (typeof test === 'string') {
      drive.unreadableTests++;
      drive.warnings.push({ kind: 'damaged-file', detail: test });
      continue;
    }
    const key = unusedName(test.key, (candidate) => drive.tests.has(candidate));
    if (drive.tests.get(test.key)?.description === test.description)
      test.description += key.slice(test.key.length);
    test.key = key;
    test.facts['Log File'] = entry.file;
    drive.simulated ||= test.facts['IO Generator'] === 'simulator';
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
