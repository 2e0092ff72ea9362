import { type Concern, gatherConcerns, warnAcrossDrives } from './cohort/cohort-warnings.js';
import { type CohortTest, cohortTests, type Drive } from './cohort/cohort.js';
import { PRIVATE_COLUMNS } from './cohort/sanitize.js';
import { conclude, type Conclusion } from './outcome/conclusion.js';
import { checkLimits, type LimitCheck, type LimitRule } from './outcome/limits.js';
import { breakDown, type Part } from './scores/breakdown.js';
import { contendersOf } from './scores/contenders.js';
import { findOutliers, type OutlierMethod, type Outliers } from './scores/outliers.js';
import { endurancePolicy, type Policy, type Score, STORSCORE_POLICIES } from './scores/policy.js';
import { rankDrives, type Standing } from './scores/ranking.js';
import { relativeScore } from './scores/relative-score.js';
import { scaledScore } from './scores/scaled-score.js';

interface AnalysisSettings {
  outlierMethod: OutlierMethod;
  /** The policy that ranks the drives. */
  relativePolicy: Policy;
  ownPolicies: readonly Policy[];
  limitRules: readonly LimitRule[];
  baseline?: Drive;
  sanitized: boolean;
}

/** Everything that a report says, in whatever format. */
export interface Analysis {
  drives: readonly Drive[];
  tests: CohortTest[];
  baseline?: Drive;
  simulated: boolean;
  /** The columns whose values must not be shown. */
  hidden: ReadonlySet<string>;
  outliers: Outliers;
  /** In the order of their columns. */
  scores: Score[];
  relative: Score;
  parts: Part[];
  standings: Standing[];
  conclusion: Conclusion;
  checks: LimitCheck[];
  concerns: Concern[];
}

export function analyze(drives: readonly Drive[], settings: AnalysisSettings): Analysis {
  const { baseline, sanitized } = settings;
  const tests = cohortTests(drives);
  const contenders = contendersOf(drives, tests);
  const scoreBy = (policy: Policy): Score =>
    policy.method === 'scaled'
      ? scaledScore(policy, contenders, tests)
      : relativeScore(policy, contenders, tests, baseline);
  const relative = scoreBy(settings.relativePolicy);
  const endurance = scoreBy(endurancePolicy(drives));
  const scores = [
    ...STORSCORE_POLICIES.map(scoreBy),
    relative,
    endurance,
    ...settings.ownPolicies.map(scoreBy),
  ];
  warnAcrossDrives(drives, tests, scores);

  const hidden = new Set(sanitized ? PRIVATE_COLUMNS : []);
  const checks = checkLimits(drives, tests, settings.limitRules, sanitized).map((check) =>
    hidden.has(check.bound?.column ?? '') ? { ...check, value: undefined, marginPercent: undefined } : check,
  );
  const parts = breakDown(relative.terms);
  const standings = rankDrives(drives, relative, parts, checks);
  return {
    drives,
    tests,
    baseline,
    simulated: drives.some((drive) => drive.simulated),
    hidden,
    outliers: findOutliers(drives, tests, settings.outlierMethod),
    scores,
    relative,
    parts,
    standings,
    conclusion: conclude(standings, parts, endurance),
    checks,
    concerns: gatherConcerns(drives),
  };
}
