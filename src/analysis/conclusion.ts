import type { Part } from './breakdown.js';
import { type Drive, failedTests } from './cohort.js';
import { counted, listOf } from './names.js';
import type { Score } from './policy.js';
import { percentText, type Standing } from './ranking.js';

/** What a reader in a hurry needs: which drive, and why. */
export interface Conclusion {
  headline: string;
  reasons: string[];
}

/** A smaller gap in one part of the score is not worth a sentence. */
const NOTABLE = 0.02;

const nameOf = ({ drive }: Standing): string => drive.name;

function aboutOneDrive({ drive, limits }: Standing): Conclusion {
  const done = [...drive.tests.values()].filter(({ status }) => status === 'complete').length;
  const failed = failedTests(drive).length;
  const facts = [
    `${counted(done, 'test')} completed`,
    failed > 0 && `${failed} failed`,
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
  const margins = parts.map((part, index) => {
    const rival = rivals.reduce((best, other) => (other.parts[index]! > best.parts[index]! ? other : best));
    return { ...part, rival, ratio: choice.parts[index]! / rival.parts[index]! };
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
  return 'No other drive has notably better endurance.';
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
  if (ranked.length === 0) return { headline: 'No drive could be ranked', reasons: [] };
  const passing = ranked.filter(({ limits }) => limits.missed === 0);
  const field = passing.length > 0 ? passing : ranked;
  const choice = field[0]!;
  const tied = field.filter(({ rank }) => rank === choice.rank);
  const next = field[tied.length];
  const overruled = ranked.slice(0, ranked.indexOf(choice)).map(nameOf);
  const rivals = ranked.filter((other) => other !== choice);

  let headline = `${nameOf(choice)} is the best of ${counted(standings.length, 'drive')}`;
  if (passing.length === 0) headline = `No ranked drive meets every limit; ${nameOf(choice)} scores highest`;
  else if (tied.length > 1) headline = `${listOf(tied.map(nameOf))} tie for the lead`;
  else if (overruled.length > 0) headline = `${nameOf(choice)} is the best drive that meets every limit`;
  else if (rivals.length === 0) headline = `${nameOf(choice)} is the only drive that could be ranked`;
  const reasons = [
    overruled.length > 0 ? `Scoring higher, but missing a limit: ${listOf(overruled)}.` : '',
    tied.length > 1 ? 'Their scores differ by less than the noise of the measurements.' : '',
    next
      ? `${tied.length > 1 ? nameOf(choice) : 'It'} scores ${lead(choice.score! / next.score!)} the next, ${nameOf(next)}.`
      : '',
    ...(tied.length === 1 && rivals.length > 0 ? strengths(choice, rivals, parts) : []),
    tied.length === 1 ? aboutEndurance(choice.drive, endurance) : '',
    next && !(choice.interval && next.interval)
      ? 'Without per-second series the noise is unknown, so a small gap may be a tie.'
      : '',
    left,
  ];
  return { headline, reasons: reasons.filter(Boolean) };
}
