// Ranks, for runs and for models alike.
import type { Drive } from '../cohort/cohort.js';
import { listOf, percentText } from '../names.js';
import type { Outcome } from '../outcome/outcome.js';
import { withinNoise } from './relative-score.js';

/** Two runs of one drive often differ by this much, which neither run's own noise shows. */
export const LEAST_LEAD = 0.02;

/** A run or a model in a ranking. */
export interface Placed {
  name: string;
  runs: Drive[];
  outcome: Outcome;
  /** Those within noise of each other share one. Absent, like the score, from one that is not ranked. */
  rank?: number;
  score?: number;
  /** Half the score's 95% interval, on the log scale. */
  margin?: number;
  /** Its value in each part of the breakdown. */
  parts: (number | undefined)[];
  verdict: string;
}

export function intervalOf({ score, margin }: Placed): [low: number, high: number] | undefined {
  return score === undefined || margin === undefined
    ? undefined
    : [score * Math.exp(-margin), score * Math.exp(margin)];
}

function ties(head: Placed, other: Placed): boolean {
  const single = head.runs.length === 1 || other.runs.length === 1;
  if (single && other.score! > (1 - LEAST_LEAD) * head.score!) return true;
  return withinNoise(head.score!, other.score!, head.margin, other.margin);
}

/** Gives each its rank, and returns the best first, and last those that have no score. */
export function assignRanks<Each extends Placed>(all: readonly Each[]): Each[] {
  const ranked = all.filter(({ score }) => score !== undefined).sort((a, b) => b.score! - a.score!);
  // Each is compared with the first of its group, so that a chain of small gaps is not one long tie.
  let head: Placed | undefined;
  for (const [index, each] of ranked.entries()) {
    if (head && ties(head, each)) each.rank = head.rank;
    else [head, each.rank] = [each, index + 1];
  }
  return [...ranked, ...all.filter(({ score }) => score === undefined)];
}

/** The place of one that is ranked, in words. Only like tests, and no failure, make a best. */
export function placeText(own: Placed, all: readonly Placed[], noun: string, alike: boolean): string {
  const tied = all.filter((other) => other !== own && other.rank === own.rank).map(({ name }) => name);
  const tie = tied.length > 0 ? `within noise of ${listOf(tied, 2)}` : '';
  if (all[1]?.rank === undefined) return `The only ${noun} ranked`;
  if (own.rank === 1 && tie) return `Tied for first: ${tie}`;
  if (own.rank === 1) return alike && own.outcome !== 'fail' ? 'Best overall' : 'The highest score';
  const behind = `${percentText(1 - own.score! / all[0]!.score!)} behind the best`;
  return tie ? `${behind}; a tie, ${tie}` : behind;
}
