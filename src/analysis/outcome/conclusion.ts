import { groupBy, isCutShort } from '../cohort/cohort.js';
import type { ModelStanding } from '../models/model-ranking.js';
import type { Oddity } from '../models/odd-units.js';
import { odditiesText } from '../models/oddity-text.js';
import { counted, listOf, percentText } from '../names.js';
import type { Part } from '../scores/breakdown.js';
import { choose, type Conclusion } from '../scores/choice.js';
import type { Score } from '../scores/policy.js';
import type { Standing } from '../scores/ranking.js';
import type { Judged } from './judge.js';
import { explain, OUTCOMES } from './outcome.js';

interface Findings extends Judged {
  parts: readonly Part[];
  standings: readonly Standing[];
  models: readonly ModelStanding[];
  byModel: boolean;
  oddities: readonly Oddity[];
}

function aboutOneDrive({ drive, judgement }: Standing, { checks }: Judged): Conclusion {
  const { outcome, limits } = judgement;
  const count = (wanted: string): number =>
    [...drive.tests.values()].filter(({ status }) => status === wanted).length;
  const [failed, skipped] = [count('failed'), count('skipped')];
  const claims = checks.filter(({ claim }) => claim);
  const missedClaims = claims.flatMap(({ claim, result }) => (result === 'fail' ? claim!.name : []));
  const ofAll = `of ${counted(limits.total, claims.length === limits.total ? 'claim' : 'limit')}`;
  const facts = [
    `${counted(count('complete'), 'test')} completed`,
    failed > 0 && `${failed} failed`,
    skipped > 0 && `${skipped} skipped`,
    drive.unreadableTests > 0 ? `${drive.unreadableTests} unreadable` : isCutShort(drive) && 'run unfinished',
    limits.missed > 0 && `${limits.missed} ${ofAll} missed`,
    limits.unjudged > 0 && `${limits.unjudged} ${ofAll} not judged`,
    outcome === 'pass' && `${limits.met} ${ofAll} met`,
  ];
  let answer = '';
  if (missedClaims.length > 0) answer = ` misses its data sheet in ${listOf(missedClaims)}`;
  else if (claims.length > 0 && outcome === 'pass') answer = ' meets its data sheet';
  return {
    headline: `${drive.name}${answer}: ${facts.filter(Boolean).join(', ')}. Outcome: ${outcome}`,
    reasons: outcome === 'pass' ? [] : [explain(judgement)],
  };
}

/** Units of one model, or runs of one unit, have no winner. */
function aboutOneModel({ name, model, runs }: ModelStanding, { standings, oddities }: Findings): Conclusion {
  const byOutcome = groupBy(standings, ({ outcome }) => outcome);
  const tally = OUTCOMES.flatMap((outcome) =>
    byOutcome.has(outcome) ? `${byOutcome.get(outcome)!.length} ${outcome}` : [],
  );
  const units = model.units.length;
  const subject = [runs.length > units && counted(runs.length, 'run'), counted(units, 'unit'), name]
    .filter(Boolean)
    .join(' of ');
  const scores = standings.flatMap(({ score }) => score ?? []);
  const noun = runs.length > units ? 'run' : 'unit';
  return {
    headline: `${subject}: ${tally.join(', ')}`,
    reasons: [
      scores.length > 1 &&
        `The slowest ${noun} scores ${percentText(1 - scores.at(-1)! / scores[0]!)} below the fastest.`,
      units === 1 && 'They are one drive, so no run is called best.',
      units > 1 && scores.length > 1 && oddities.length === 0 && 'No unit is odd.',
    ].filter((reason) => reason !== false),
  };
}

function decision(findings: Findings, endurance: Score): Conclusion {
  const { standings, models, byModel, parts, checks, unlike } = findings;
  if (standings.length === 1) return aboutOneDrive(standings[0]!, findings);
  if (byModel && models.length === 1) return aboutOneModel(models[0]!, findings);
  const [placed, noun] = byModel ? [models, 'model'] : [standings, 'drive'];
  return choose({ placed, noun, parts, endurance, limited: checks.length > 0, alike: unlike.length === 0 });
}

/** The decision, with whatever must not be missed beside it. */
export function conclude(findings: Findings, endurance: Score): Conclusion {
  const { headline, reasons } = decision(findings, endurance);
  const { unlike, oddities } = findings;
  const sentences = [
    unlike.length > 0 && 'The drives were not tested alike',
    headline,
    odditiesText(oddities),
  ];
  return {
    headline: sentences.filter(Boolean).join('. '),
    reasons: unlike.length > 0 ? [`They differ in ${listOf(unlike)}.`, ...reasons] : reasons,
  };
}
