// Which of several drives or models to take, and why.
import { unsteadyTests } from '../cohort/cohort.js';
import { medianOf } from '../models/models.js';
import { counted, listOf, percentText, ratioText } from '../names.js';
import type { Part } from './breakdown.js';
import { LEAST_LEAD, type Placed } from './places.js';
import type { Score } from './policy.js';

/** What a reader in a hurry needs. */
export interface Conclusion {
  headline: string;
  reasons: string[];
}

interface Field {
  /** Best first. */
  placed: readonly Placed[];
  noun: string;
  parts: readonly Part[];
  endurance: Score;
  /** Whether the cohort has limits. */
  limited: boolean;
  alike: boolean;
}

const nameOf = ({ name }: { name: string }): string => name;

const lead = (ratio: number): string => `${ratioText(ratio)}${ratio >= 2 ? ' as high as' : ''}`;

function strengths(choice: Placed, rivals: readonly Placed[], parts: readonly Part[]): string[] {
  const margins = parts.flatMap((part, index) => {
    const rival = rivals.reduce((best, other) =>
      (other.parts[index] ?? 0) > (best.parts[index] ?? 0) ? other : best,
    );
    const [own, theirs] = [choice.parts[index], rival.parts[index]];
    return own && theirs ? { ...part, rival, ratio: own / theirs } : [];
  });
  const won = margins.filter(({ ratio }) => ratio > 1 + LEAST_LEAD).sort((a, b) => b.ratio - a.ratio);
  const [lost] = margins
    .filter(({ ratio }) => ratio < 1 / (1 + LEAST_LEAD))
    .sort((a, b) => a.ratio - b.ratio);
  const labels = won.map(({ label }) => label);
  return [
    won.length > 0 ? `It leads in ${listOf(labels, 4)}.` : '',
    lost ? `Its weak spot is ${lost.label}, where ${lost.rival.name} scores ${lead(1 / lost.ratio)} it.` : '',
  ];
}

function aboutEndurance(choice: Placed, { placed, endurance, noun }: Field): string {
  const known = placed.flatMap((each) => {
    const value = medianOf(each.runs.map((run) => endurance.values.get(run)));
    return value === undefined ? [] : { each, value };
  });
  if (known.length < 2) return '';
  const best = known.reduce((top, other) => (other.value > top.value ? other : top));
  const own = known.find(({ each }) => each === choice)?.value;
  if (own === undefined) return `Its endurance is not known; of the others, ${best.each.name} has the best.`;
  if (best.value / own > 1 + LEAST_LEAD)
    return `For endurance, ${best.each.name} scores ${lead(best.value / own)} it.`;
  const level = known.some(({ each, value }) => each !== choice && own / value <= 1 + LEAST_LEAD);
  return level ? `No other ${noun} has notably better endurance.` : 'It also has the best endurance.';
}

export function choose(field: Field): Conclusion {
  const { placed, noun, parts, limited, alike } = field;
  const ranked = placed.filter(({ rank }) => rank !== undefined);
  const unranked = placed.filter(({ rank }) => rank === undefined).map(nameOf);
  if (ranked.length === 0)
    return { headline: `No ${noun} could be ranked`, reasons: [`Each ${noun}'s verdict says why.`] };
  const passing = ranked.filter(({ outcome }) => (limited ? outcome === 'pass' : outcome !== 'fail'));
  const eligible = passing.length > 0 ? passing : ranked;
  const choice = eligible[0]!;
  const tied = eligible.filter(({ rank }) => rank === choice.rank);
  const next = eligible[tied.length];
  const overruled = ranked.slice(0, ranked.indexOf(choice)).map(nameOf);
  const rivals = ranked.filter((other) => other !== choice);
  const unsteady = new Set(choice.runs.flatMap(unsteadyTests).map(({ key }) => key)).size;
  const condition = limited ? 'meets every limit' : 'is free of faults';

  let headline = `${choice.name} is the best of ${counted(ranked.length, unranked.length > 0 ? `ranked ${noun}` : noun)}`;
  if (passing.length === 0) headline = `No ranked ${noun} ${condition}; ${choice.name} scores highest`;
  else if (tied.length > 1) headline = `${listOf(tied.map(nameOf))} tie for the lead`;
  else if (overruled.length > 0)
    headline = `${choice.name} is the ${alike ? 'best' : 'highest-scoring'} ${noun} that ${condition}`;
  else if (rivals.length === 0) headline = `${choice.name} is the only ${noun} that could be ranked`;
  else if (!alike) headline = `${choice.name} scores highest`;
  const reasons = [
    // These come first, while `it` is still the one in the headline.
    ...(tied.length === 1 && rivals.length > 0 ? strengths(choice, rivals, parts) : []),
    tied.length === 1 ? aboutEndurance(choice, field) : '',
    overruled.length > 0 ? `Scoring higher, but not passing: ${listOf(overruled)}.` : '',
    tied.length > 1 ? 'Their scores differ by less than the noise of the measurements.' : '',
    next ? `The next, ${next.name}, is ${percentText(1 - next.score! / choice.score!)} behind.` : '',
    unsteady > 0
      ? `${choice.name} was not steady in ${counted(unsteady, 'test')}, so its figures may not last.`
      : '',
    next && (choice.margin === undefined || next.margin === undefined)
      ? 'Without per-second series the noise is unknown, so a small gap may be a tie.'
      : '',
    unranked.length > 0 ? `${listOf(unranked)} could not be ranked.` : '',
  ];
  return { headline, reasons: reasons.filter(Boolean) };
}
