import { completed, type Drive, isCutShort, unsteadyTests } from '../cohort/cohort.js';
import { counted, listOf, quoted } from '../names.js';
import type { Judged } from '../outcome/judge.js';
import { explain, type Judgement } from '../outcome/outcome.js';
import type { Part } from './breakdown.js';
import { assignRanks, type Placed, placeText } from './places.js';
import type { Score } from './policy.js';
import { hasFigure, relativeValue, scoreMargin } from './relative-score.js';

export interface Standing extends Placed {
  drive: Drive;
  judgement: Judgement;
}

/** The scored tests that a drive lacks, or else the scored figures. */
function gapsOf(drive: Drive, { terms }: Score): string {
  const gaps = terms.filter(({ test, metric }) => !hasFigure(drive, test, metric));
  const tests = gaps
    .filter(({ test }) => !completed(drive, test))
    .map(({ test }) => quoted(test.description));
  return listOf([...new Set(tests.length > 0 ? tests : gaps.map(({ metric }) => metric))], 2);
}

function whyUnranked({ drive, judgement }: Standing, score: Score): string {
  const named = judgement.reasons.flatMap(({ kind, test }) => (kind === 'fault' && test ? test : []));
  const failed = [...drive.tests.values()].filter(({ status }) => status === 'failed');
  const tests = new Set([...named, ...failed.map(({ description }) => description)]);
  if (tests.size > 0) return `it failed ${listOf([...tests].map(quoted), 2)}`;
  if (judgement.faulted) return 'the drive went wrong';
  if (![...drive.tests.values()].some(({ status }) => status === 'complete')) return 'it completed no test';
  const gaps = gapsOf(drive, score);
  if (!gaps) return 'the drives have no scored test in common';
  return `${isCutShort(drive) ? 'its run is unfinished or damaged, and' : 'it'} lacks ${gaps}`;
}

/** Best first, and last the drives that cannot be ranked. */
export function rankDrives(
  drives: readonly Drive[],
  score: Score,
  parts: readonly Part[],
  { outcomes }: Judged,
): Standing[] {
  return assignRanks(
    drives.map((drive): Standing => {
      const [value, judgement] = [score.values.get(drive), outcomes.get(drive)!];
      return {
        name: drive.name,
        drive,
        runs: [drive],
        judgement,
        outcome: judgement.outcome,
        score: value,
        margin: value && scoreMargin(drive, score.terms),
        parts: value === undefined ? [] : parts.map(({ terms }) => relativeValue(drive, terms, score.peers)),
        verdict: '',
      };
    }),
  );
}

/** Words each run's verdict. `amongSiblings` gives its place where models are ranked, since no unit is then the best. */
export function giveVerdicts(
  standings: readonly Standing[],
  score: Score,
  alike: boolean,
  amongSiblings?: (standing: Standing) => string,
): void {
  for (const standing of standings) {
    const { drive, rank, judgement } = standing;
    const [gaps, unsteady] = [rank && gapsOf(drive, score), unsteadyTests(drive).length];
    const sentences = [
      rank === undefined
        ? `Not ranked: ${whyUnranked(standing, score)}`
        : (amongSiblings?.(standing) ?? placeText(standing, standings, 'drive', alike)),
      gaps && `Scored without ${gaps}`,
      unsteady > 0 && `Not steady in ${counted(unsteady, 'test')}`,
      rank !== undefined && judgement.reasons.length > 0 && explain(judgement, 1).replace(/\.$/, ''),
      drive.simulated && !/simulated/i.test(drive.name) && 'Simulated',
    ];
    standing.verdict = `${sentences.filter(Boolean).join('. ')}.`;
  }
}
