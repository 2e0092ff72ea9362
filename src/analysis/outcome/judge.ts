import type { CohortTest, Drive } from '../cohort/cohort.js';
import { differencesIn } from '../cohort/like-with-like.js';
import { PRIVATE_COLUMNS } from '../cohort/sanitize.js';
import { checkClaims, type DataSheet } from './data-sheet.js';
import { checkLimits, type LimitCheck, type LimitRule } from './limits.js';
import { type Judgement, judgeRuns, type Outcome } from './outcome.js';

export interface Criteria {
  limitRules: readonly LimitRule[];
  dataSheets?: readonly DataSheet[];
  sanitized: boolean;
}

export interface Judged {
  checks: LimitCheck[];
  outcomes: Map<Drive, Judgement>;
  hasLimits: boolean;
  /** Whether the cohort has limits and some run is not `pass`: exit status 3. */
  limitsMissed: boolean;
  /** The settings that differ between drives in tests of one name, with their values. */
  unlike: string[];
}

/** What is concluded of each run, before any is ranked. */
export function judge(drives: readonly Drive[], tests: readonly CohortTest[], criteria: Criteria): Judged {
  const hidden = new Set(criteria.sanitized ? PRIVATE_COLUMNS : []);
  const { limitRules, dataSheets = [], sanitized } = criteria;
  const checks = [
    ...checkClaims(drives, dataSheets),
    ...checkLimits(drives, tests, limitRules, sanitized),
  ].map((check) =>
    hidden.has(check.bound.column) ? { ...check, value: undefined, marginPercent: undefined } : check,
  );
  // A sheet whose model is misspelt must not open the gate.
  const hasLimits = checks.length > 0 || dataSheets.some(({ claims }) => Object.keys(claims).length > 0);
  const outcomes = judgeRuns(drives, checks);
  const limitsMissed = hasLimits && [...outcomes.values()].some(({ outcome }) => outcome !== 'pass');
  return { checks, outcomes, hasLimits, limitsMissed, unlike: differencesIn(drives, tests) };
}

export interface JudgedRun {
  /** As the report shows it. */
  name: string;
  path: string;
  outcome: Outcome;
  /** Why it is `fail` or `incomplete`, a sentence each. */
  reasons: string[];
}

export function runOutcomes({ outcomes }: Judged): JudgedRun[] {
  return Array.from(outcomes, ([{ name, path }, { outcome, reasons }]) => ({
    name,
    path,
    outcome,
    reasons: reasons.map(({ text }) => text),
  }));
}
