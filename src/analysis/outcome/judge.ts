import type { CohortTest, Drive } from '../cohort/cohort.js';
import { PRIVATE_COLUMNS } from '../cohort/sanitize.js';
import { checkLimits, type LimitCheck, type LimitRule } from './limits.js';
import { type Judgement, judgeRuns } from './outcome.js';

export interface Criteria {
  limitRules: readonly LimitRule[];
  sanitized: boolean;
}

export interface Judged {
  checks: LimitCheck[];
  outcomes: Map<Drive, Judgement>;
  /** Whether the cohort has limits and some run is not `pass`: exit status 3. */
  limitsMissed: boolean;
  /** The settings that differ between drives in tests of one name, with their values. */
  unlike: string[];
}

/** What is concluded of each run, before any is ranked. */
export function judge(drives: readonly Drive[], tests: readonly CohortTest[], criteria: Criteria): Judged {
  const hidden = new Set(criteria.sanitized ? PRIVATE_COLUMNS : []);
  const checks = checkLimits(drives, tests, criteria.limitRules, criteria.sanitized).map((check) =>
    hidden.has(check.bound?.column ?? '') ? { ...check, value: undefined, marginPercent: undefined } : check,
  );
  const outcomes = judgeRuns(drives, checks);
  const limitsMissed = checks.length > 0 && [...outcomes.values()].some(({ outcome }) => outcome !== 'pass');
  return { checks, outcomes, limitsMissed, unlike: [] };
}
