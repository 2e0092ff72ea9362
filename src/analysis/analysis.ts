import { type Concern, gatherConcerns, warnAcrossDrives } from './cohort/cohort-warnings.js';
import { type CohortTest, cohortTests, type Drive } from './cohort/cohort.js';
import { PRIVATE_COLUMNS } from './cohort/sanitize.js';
import { type ModelStanding, placeAmongSiblings, rankModels } from './models/model-ranking.js';
import { groupModels } from './models/models.js';
import { findOddities, type Oddity } from './models/odd-units.js';
import { conclude } from './outcome/conclusion.js';
import { type Criteria, judge, type Judged } from './outcome/judge.js';
import { breakDown, type Part } from './scores/breakdown.js';
import type { Conclusion } from './scores/choice.js';
import { contendersOf } from './scores/contenders.js';
import { findOutliers, type OutlierMethod, type Outliers } from './scores/outliers.js';
import { endurancePolicy, type Policy, type Score, STORSCORE_POLICIES } from './scores/policy.js';
import { giveVerdicts, rankDrives, type Standing } from './scores/ranking.js';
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
  models: ModelStanding[];
  /** Whether the summary ranks models, because one of them has several runs. */
  byModel: boolean;
  oddities: Oddity[];
  conclusion: Conclusion;
  concerns: Concern[];
}

/** Tests that match get one spelling, or a pivot table would split them. */
function spellAlike(drives: readonly Drive[], tests: readonly CohortTest[]): void {
  for (const { key, description } of tests) {
    for (const test of drives.flatMap((drive) => drive.tests.get(key) ?? [])) test.description = description;
  }
}

export function analyze(drives: readonly Drive[], settings: AnalysisSettings): Analysis {
  const { baseline, sanitized } = settings;
  const tests = cohortTests(drives);
  spellAlike(drives, tests);
  const judged = judge(drives, tests, settings);
  const sound = drives.filter((drive) => !judged.outcomes.get(drive)!.faulted);
  const contenders = contendersOf(sound, tests);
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
  const alike = judged.unlike.length === 0;
  const parts = breakDown(relative.terms);
  const standings = rankDrives(drives, relative, parts, judged);
  const grouped = groupModels(drives, sanitized);
  const oddities = findOddities(grouped, tests, hidden);
  const models = rankModels(grouped, standings, oddities, alike);
  // Runs of one unit with different settings are a comparison of those settings.
  const byModel = grouped.some(({ units, runs }) => (alike ? runs : units).length > 1);
  giveVerdicts(standings, relative, alike, byModel ? placeAmongSiblings(models) : undefined);
  const findings = { ...judged, parts, standings, models, byModel, oddities };
  return {
    drives,
    tests,
    baseline,
    simulated: drives.some((drive) => drive.simulated),
    hidden,
    outliers: findOutliers(grouped, tests, settings.outlierMethod),
    scores,
    relative,
    ...findings,
    conclusion: conclude(findings, endurance),
    concerns: gatherConcerns(drives),
  };
}
