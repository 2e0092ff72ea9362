import {
  type CohortTest,
  completed,
  type Drive,
  failedTests,
  figureOf,
  isCutShort,
} from '../cohort/cohort.js';

/** Which drives a score may consider, so that a broken run neither gains from its gaps nor takes tests from the others. */
export interface Contenders {
  /** They completed a test and failed none. */
  working: Drive[];
  /** Those of them that no interruption has left behind the others, and most of whose files can be read. */
  whole: Drive[];
}

export function contendersOf(drives: readonly Drive[], tests: readonly CohortTest[]): Contenders {
  const working = drives.filter(
    (drive) => failedTests(drive).length === 0 && tests.some((test) => completed(drive, test)),
  );
  const run = tests.filter((test) => working.some((drive) => completed(drive, test)));
  const lostLittle = (drive: Drive): boolean =>
    drive.run.status === 'complete' && drive.unreadableTests < drive.tests.size;
  const whole = working.filter(
    (drive) => !isCutShort(drive) || lostLittle(drive) || run.every(({ key }) => drive.tests.has(key)),
  );
  return { working, whole };
}

/** Without the drives that share no measured test with another: one stray file must not cost the rest their scores. */
export function withoutStrays(drives: readonly Drive[], tests: readonly CohortTest[]): readonly Drive[] {
  const measured = (drive: Drive, test: CohortTest): boolean =>
    figureOf(drive, test, 'IOPS Total') !== undefined;
  const shared = tests.filter((test) => drives.filter((drive) => measured(drive, test)).length > 1);
  return shared.length > 0 ? drives.filter((drive) => shared.some((test) => measured(drive, test))) : drives;
}
