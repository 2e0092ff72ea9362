import { type Drive, isCutShort, unsteadyTests } from '../cohort/cohort.js';
import { counted, listOf } from '../names.js';
import type { Part } from '../scores/breakdown.js';
import type { Score } from '../scores/policy.js';
import { percentText, type Standing } from '../scores/ranking.js';

/** What a reader in a hurry needs: which drive, and why. */
export interface Conclusion {
  headline: string;
  reasons: string[];
}

/** A smaller gap in one part of the score is not worth a sentence. */
const NOTABLE = 0.02;

const nameOf = ({ drive }: Standing): string => drive.name;

function aboutOneDrive({ drive, limits }: Standing): Conclusion {
  const count = (wanted: string): number =>
    [...drive.tests.values()].filter(({ status }) => status === wanted).length;
  const [failed, skipped] = [count('failed'), count('skipped')];
  const facts = [
    `${counted(count('complete'), 'test')} completed`,
    failed > 0 && `${failed} failed`,
    skipped > 0 && `${skipped} skipped`,
    drive.unreadableTests > 0 ? `${drive.unreadableTests} unreadable` : isCutShort(drive) && 'run unfinished',
    limits.missed > 0 && `${limits.missed} of ${counted(limits.checked, 'limit')} missed`,
    limits.missed === 0 &&
      limits.checked > 0 &&
      `${limits.checked} of ${counted(limits.checked, 'limit')} met`,
  ];
  return { headline: `${drive.name}: ${facts.filter(Boolean).join(', ')}`, reasons: [] };
}

function lead(ratio: number): string {
  return ratio >= 2 ? `${ratio.toFixed(1)} times as high as` : `${percentText(ratio - 1)} above`;
}

function strengths(choice: Standing, rivals: readonly Standing[], parts: readonly Part[]): string[] {
  const margins = parts.flatMap((part, index) => {
    const rival = rivals.reduce((best, other) =>
      (other.parts[index] ?? 0) > (best.parts[index] ?? 0) ? other : best,
    );
    const [own, theirs] = [choice.parts[index], rival.parts[index]];
    return own && theirs ? { ...part, rival, ratio: own / theirs } : [];
  });
  const won = margins.filter(({ ratio }) => ratio > 1 + NOTABLE).sort((a, b) => b.ratio - a.ratio);
  const [lost] = margins.filter(({ ratio }) => ratio < 1 / (1 + NOTABLE)).sort((a, b) => a.ratio - b.ratio);
  return [
    won.length > 0
      ? `It leads in ${listOf(
          won.map(({ label }) => label),
          4,
        )}.`
      : '',
    lost
      ? `Its weak spot is ${lost.label}, where ${nameOf(lost.rival)} scores ${lead(1 / lost.ratio)} it.`
      : '',
  ];
}

function aboutEndurance(choice: Drive, { values }: Score): string {
  if (values.size < 2) return '';
  const [best, bestValue] = [...values].sort(([, a], [, b]) => b - a)[0]!;
  const own = values.get(choice);
  if (own === undefined) return `Its endurance is not known; of the others, ${best.name} has the best.`;
  if (bestValue / own > 1 + NOTABLE) return `For endurance, ${best.name} scores ${lead(bestValue / own)} it.`;
  const level = [...values].some(([drive, value]) => drive !== choice && own / value <= 1 + NOTABLE);
  return level ? 'No other drive has notably better endurance.' : 'It also has the best endurance.';
}

export function conclude(
  standings: readonly Standing[],
  parts: readonly Part[],
  endurance: Score,
): Conclusion {
  if (standings.length === 1) return aboutOneDrive(standings[0]!);
  const ranked = standings.filter(({ rank }) => rank !== undefined);
  const unranked = standings.filter(({ rank }) => rank === undefined).map(nameOf);
  const left = unranked.length > 0 ? `${listOf(unranked)} could not be ranked.` : '';
  if (ranked.length === 0)
    return { headline: 'No drive could be ranked', reasons: ["Each drive's verdict says why."] };
  const passing = ranked.filter(({ limits }) => limits.missed === 0);
  const field = passing.length > 0 ? passing : ranked;
  const choice = field[0]!;
  const tied = field.filter(({ rank }) => rank === choice.rank);
  const next = field[tied.length];
  const overruled = ranked.slice(0, ranked.indexOf(choice)).map(nameOf);
  const rivals = ranked.filter((other) => other !== choice);
  const unsteady = unsteadyTests(choice.drive).length;

  let headline = `${nameOf(choice)} is the best of ${counted(ranked.length, unranked.length > 0 ? 'ranked drive' : 'drive')}`;
  if (passing.length === 0) headline = `No ranked drive meets every limit; ${nameOf(choice)} scores highest`;
  else if (tied.length > 1) headline = `${listOf(tied.map(nameOf))} tie for the lead`;
  else if (overruled.length > 0) headline = `${nameOf(choice)} is the best drive that meets every limit`;
  else if (rivals.length === 0) headline = `${nameOf(choice)} is the only drive that could be ranked`;
  const reasons = [
    // These come first, while `it` is still the drive in the headline.
    ...(tied.length === 1 && rivals.length > 0 ? strengths(choice, rivals, parts) : []),
    tied.length === 1 ? aboutEndurance(choice.drive, endurance) : '',
    overruled.length > 0 ? `Scoring higher, but missing a limit: ${listOf(overruled)}.` : '',
    tied.length > 1 ? 'Their scores differ by less than the noise of the measurements.' : '',
    next ? `The next, ${nameOf(next)}, is ${percentText(1 - next.score! / choice.score!)} behind.` : '',
    unsteady > 0
      ? `${nameOf(choice)} was not steady in ${counted(unsteady, 'test')}, so its figures may not last.`
      : '',
    next && !(choice.interval && next.interval)
      ? 'Without per-second series the noise is unknown, so a small gap may be a tie.'
      : '',
    left,
  ];
  return { headline, reasons: reasons.filter(Boolean) };
}
