import type { RunRecord, TestResult } from '../model/results/results.js';

export type TestEntry = { file: string; test: TestResult } | { file: string; problem: string };

/** What has no row in a report, but counts towards the run's outcome. */
export type SetAside = 'discarded' | 'failed' | 'damaged';

/** One drive's results, ours or another tool's. Tests are read one at a time, so a cohort need not fit in memory. */
export interface RunSource {
  /** The directory or loose file. */
  path: string;
  run: RunRecord;
  /** In the order that they ran. A file that cannot be read is an entry with a problem, never an exception. */
  tests(onSetAside?: (entry: TestEntry, why: SetAside) => void): Iterable<TestEntry>;
}
