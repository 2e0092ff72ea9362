import { completed, type Drive, failedTests, isCutShort, unsteadyTests } from '../cohort/cohort.js';
import { counted, listOf, quoted } from '../names.js';
import type { LimitCheck } from '../outcome/limits.js';
import type { Part } from './breakdown.js';
import type { Score } from './policy.js';
import { hasFigure, relativeValue, scoreMargin, withinNoise } from './relative-score.js';

export interface Standing {
  drive: Drive;
  /** Drives within noise of each other share one. Absent, like the score, when the drive is not ranked. */
  rank?: number;
  score?: number;
  interval?: [low: number, high: number];
  /** Its value in each part of the breakdown. */
  parts: (number | undefined)[];
  limits: { checked: number; missed: number };
  verdict: string;
}

/** The scored tests that a drive lacks, or else the scored figures. */
function gapsOf(drive: Drive, { terms }: Score): string {
  const gaps = terms.filter(({ test, metric }) => !hasFigure(drive, test, metric));
  const tests = gaps
    .filter(({ test }) => !completed(drive, test))
    .map(({ test }) => quoted(test.description));
  return listOf([...new Set(tests.length > 0 ? tests : gaps.map(({ metric }) => metric))], 2);
}

function whyUnranked(drive: Drive, score: Score): string {
  const failed = failedTests(drive).map(({ description }) => quoted(description));
  if (failed.length > 0) return `it failed ${listOf(failed, 2)}`;
  if (![...drive.tests.values()].some(({ status }) => status === 'complete')) return 'it completed no test';
  const gaps = gapsOf(drive, score);
  if (!gaps) return 'the drives have no scored test in common';
  return `${isCutShort(drive) ? 'its run is unfinished or damaged, and' : 'it'} lacks ${gaps}`;
}

/** `12%`, or `0.4%` where a whole number would hide it. */
export function percentText(share: number): string {
  return `${(100 * share).toFixed(share < 0.0995 ? 1 : 0)}%`;
}

function placeOf(standing: Standing, ranked: readonly Standing[]): string {
  const tied = ranked.filter((other) => other !== standing && other.rank === standing.rank);
  const tie =
    tied.length > 0
      ? `within noise of ${listOf(
          tied.map(({ drive }) => drive.name),
          2,
        )}`
      : '';
  if (ranked.length === 1) return 'The only drive ranked';
  if (standing.rank === 1) return tie ? `Tied for first: ${tie}` : 'Best overall';
  const behind = `${percentText(1 - standing.score! / ranked[0]!.score!)} behind the best`;
  return tie ? `${behind}; a tie, ${tie}` : behind;
}

/** Best first, and last the drives that cannot be ranked. */
export function rankDrives(
  drives: readonly Drive[],
  score: Score,
  parts: readonly Part[],
  checks: readonly LimitCheck[],
): Standing[] {
  const standings = drives.map((drive): Standing => {
    const own = checks.filter((check) => check.drive === drive);
    const value = score.values.get(drive);
    return {
      drive,
      score: value,
      parts: value === undefined ? [] : parts.map(({ terms }) => relativeValue(drive, terms, score.peers)),
      limits: { checked: own.length, missed: own.filter(({ result }) => result !== 'pass').length },
      verdict: '',
    };
  });
  const ranked = standings.filter((each) => each.score !== undefined).sort((a, b) => b.score! - a.score!);
  // Each drive is compared with the first of its group, so that a chain of small gaps is not one long tie.
  let head: { rank: number; score: number; margin?: number } | undefined;
  for (const [index, standing] of ranked.entries()) {
    const [value, margin] = [standing.score!, scoreMargin(standing.drive, score.terms)];
    if (!head || !withinNoise(head.score, value, head.margin, margin))
      head = { rank: index + 1, score: value, margin };
    standing.rank = head.rank;
    if (margin !== undefined) standing.interval = [value * Math.exp(-margin), value * Math.exp(margin)];
  }
  for (const standing of standings) {
    const { drive, rank, limits } = standing;
    const [gaps, unsteady] = [rank && gapsOf(drive, score), unsteadyTests(drive).length];
    const sentences = [
      rank === undefined ? `Not ranked: ${whyUnranked(drive, score)}` : placeOf(standing, ranked),
      gaps && `Scored without ${gaps}`,
      unsteady > 0 && `Not steady in ${counted(unsteady, 'test')}`,
      limits.missed > 0 && `Misses ${limits.missed} of ${counted(limits.checked, 'limit')}`,
      drive.simulated && !/simulated/i.test(drive.name) && 'Simulated',
    ];
    standing.verdict = `${sentences.filter(Boolean).join('. ')}.`;
  }
  return [...ranked, ...standings.filter((each) => each.score === undefined)];
}
