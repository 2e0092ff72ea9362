import { type Concern, gatherConcerns, warnAcrossDrives } from './cohort/cohort-warnings.js';
import { type CohortTest, cohortTests, type Drive } from './cohort/cohort.js';
import { PRIVATE_COLUMNS } from './cohort/sanitize.js';
import { conclude, type Conclusion } from './outcome/conclusion.js';
import { type Criteria, judge, type Judged } from './outcome/judge.js';
import { breakDown, type Part } from './scores/breakdown.js';
import { contendersOf } from './scores/contenders.js';
import { findOutliers, type OutlierMethod, type Outliers } from './scores/outliers.js';
import { endurancePolicy, type Policy, type Score, STORSCORE_POLICIES } from './scores/policy.js';
import { rankDrives, type Standing } from './scores/ranking.js';
import { relativeScore } from './scores/relative-score.js';
import { scaledScore } from './scores/scaled-score.js';

interface AnalysisSettings extends Criteria {
  outlierMethod: OutlierMethod;
  /** The policy that ranks the drives. */
  relativePolicy: Policy;
  ownPolicies: readonly Policy[];
  baseline?: Drive;
}

/** Everything that a report says, in whatever format. */
export interface Analysis extends Judged {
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
  const judged = judge(drives, tests, settings);
  const parts = breakDown(relative.terms);
  const standings = rankDrives(drives, relative, parts, judged.checks);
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
    ...judged,
    concerns: gatherConcerns(drives),
  };
}
