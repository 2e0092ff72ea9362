import { type CohortTest, completed, type Drive, failedTests, isCutShort } from './cohort.js';

/** Which drives a score may consider, so that a broken run neither gains from its gaps nor takes tests from the others. */
export interface Contenders {
  /** They completed a test and failed none. */
  working: Drive[];
  /** Those of them that no interruption or damaged file has left behind the others. */
  whole: Drive[];
}

export function contendersOf(drives: readonly Drive[], tests: readonly CohortTest[]): Contenders {
  const working = drives.filter(
    (drive) => failedTests(drive).length === 0 && tests.some((test) => completed(drive, test)),
  );
  const run = tests.filter((test) => working.some((drive) => completed(drive, test)));
  const whole = working.filter((drive) => !isCutShort(drive) || run.every(({ key }) => drive.tests.has(key)));
  return { working, whole };
}
