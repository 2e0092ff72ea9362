import { basename } from 'node:path';
import { addImpliedAmplification } from '../analysis/answers/implied-amplification.js';
import { type Drive, isCutShort, type Measurement } from '../analysis/cohort/cohort.js';
import { setbackOf, stepSetbacks, testSetbacks } from '../analysis/cohort/setbacks.js';
import { reduceTest, testKey, type Wanted } from '../analysis/figures/measurement.js';
import { counted, friendlyName, quoted, unusedName } from '../analysis/names.js';
import type { RunRecord } from '../model/results/results.js';
import type { Warning } from '../model/results/warnings.js';
import { TEST_FILE_PATTERN } from '../store/file-names.js';
import type { RunSource, SetAside, TestEntry } from '../store/run-source.js';

function isSimulated({ run }: Pick<RunSource, 'run'>): boolean {
  return run.device.kind === 'simulated' || run.warnings.some(({ kind }) => kind === 'simulated');
}

function incompleteness({ run, tests, missing }: Drive): Warning {
  const planned = Math.max(
    run.plannedTests ?? 0,
    tests.size + missing.filter((test) => !test.discarded).length,
  );
  const done =
    planned > tests.size || run.plannedTests
      ? `${tests.size} of ${planned} tests`
      : counted(tests.size, 'test');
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
  const test = reduceTest(entry.test, run, wanted);
  const figures: Record<string, number> = test.figures;
  const column = Object.keys(figures).find((name) => !(Math.abs(figures[name]!) < MOST_FIGURE));
  return column
    ? `${entry.file} is damaged: it gives an impossible ${column}. Restore it from a copy.`
    : test;
}

/** Keeps what went wrong in a test or an attempt that has no row. */
function noteSetAside(drive: Drive, entry: TestEntry, why: SetAside): void {
  if (why === 'damaged') {
    const detail = `${basename(entry.file)} could not be read, so its test was run again`;
    return void drive.warnings.push({ kind: 'note', detail });
  }
  if ('problem' in entry) {
    drive.setbacks.push(setbackOf(undefined, basename(entry.file).replace(/\.json.*/, ''), true));
    return void drive.warnings.push({ kind: 'earlier-failure', detail: entry.problem });
  }
  const test = reduceTest(entry.test, drive.run, { margins: [], curves: false });
  drive.setbacks.push(...testSetbacks(entry.test, why === 'failed'));
  if (why === 'discarded') drive.discarded.set(test.key, test);
  for (const { kind, detail = '' } of test.warnings) {
    if (kind !== 'test-failed' && kind !== 'health-changed') continue;
    drive.warnings.push({
      kind: kind === 'test-failed' && why === 'failed' ? 'earlier-failure' : kind,
      detail: `${quoted(test.description)}${detail && `: ${detail}`}`,
    });
  }
}

/** The first format did not store the plan, but it numbered the tests, and counted those from its first step on. */
function missingTests(
  { plan, drivescoreVersion }: RunRecord,
  ordinals: ReadonlySet<number>,
): Drive['missing'] {
  const last =
    drivescoreVersion === undefined ? 0 : Math.min(Math.max(0, ...ordinals), ordinals.size + 10_000);
  const numbered = Array.from({ length: last }, (_, index) => ({
    ordinal: index + 1,
    description: `Test ${index + 1}`,
  }));
  return (plan ?? numbered)
    .filter(({ ordinal }) => !ordinals.has(ordinal))
    .map((test) => ({ ...test, key: testKey(test.description) }));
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
    discarded: new Map(),
    missing: [],
    setbacks: stepSetbacks(run),
    warnings: (run.stepFailures ?? []).map(({ step, message, redone }) => ({
      kind: redone ? 'earlier-failure' : 'step-failed',
      detail: `step ${step}: ${message}`,
    })),
    unreadableTests: 0,
  };
  const ordinals = new Set<number>();
  const count = ({ file }: TestEntry): unknown =>
    ordinals.add(Number(TEST_FILE_PATTERN.exec(basename(file))?.[1] ?? 0));
  const entries = source.tests((entry, why) => {
    if (why === 'discarded') count(entry);
    noteSetAside(drive, entry, why);
  });
  for (const entry of entries) {
    count(entry);
    if ('test' in entry) drive.setbacks.push(...testSetbacks(entry.test, false));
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
  addImpliedAmplification([...drive.tests.values()]);
  drive.missing = missingTests(run, ordinals);
  drive.warnings.unshift(...run.warnings);
  const addOnce = (warning: Warning): unknown =>
    drive.warnings.some(({ kind }) => kind === warning.kind) || drive.warnings.unshift(warning);
  const unfinished = run.status === 'running' || run.status === 'interrupted';
  if (unfinished || drive.missing.length > 0 || (run.status === 'failed' && isCutShort(drive)))
    addOnce(incompleteness(drive));
  if (drive.simulated) addOnce({ kind: 'simulated' });
  return drive;
}
