// Judges a finished log, where the runner judges as it goes: the whole future is known, so a plateau must last.
import { sumRuns } from '../../src/model/results/series.js';
import { isSniaSteady, SNIA_WINDOW_ROUNDS as WINDOW } from '../../src/model/results/steady-rule.js';
import type { SteadyState } from '../../src/model/results/steady-state.js';
import { sumOf } from '../../src/model/sum.js';

export interface Track {
  name: string;
  unit: SteadyState['streams'][number]['unit'];
  perSecond: number[];
}

const ROUND_SECONDS = 60;
/** Five rounds of a swinging drive can pass by chance, so a plateau must take up this share of the log. */
const LEAST_PLATEAU_SHARE = 0.25;

const meansOfRuns = (values: readonly number[], length: number): number[] =>
  sumRuns(values, length).map((sum) => sum / length);

/** The first round from which every window passes, and so does the whole rest when folded into one window. */
function plateauStart(rounds: readonly number[]): number | undefined {
  let start = rounds.length - WINDOW + 1;
  while (start > 0 && isSniaSteady(rounds.slice(start - 1, start - 1 + WINDOW))) start--;
  const latest = rounds.length - Math.max(WINDOW, rounds.length * LEAST_PLATEAU_SHARE);
  for (; start <= latest; start++) {
    const length = Math.floor((rounds.length - start) / WINDOW);
    if (isSniaSteady(meansOfRuns(rounds.slice(start), length))) return start;
  }
  return undefined;
}

const formatLevel = (rounds: readonly number[], unit: string): string =>
  `${Number((sumOf(rounds) / rounds.length).toPrecision(4))} ${unit}`;

/** Where the rule alone would have stopped, if the log goes on to a level more than 10% away. */
function falsePlateau(rounds: readonly number[], unit: string, roundSeconds: number): string {
  const first = rounds.findIndex((_, index) => isSniaSteady(rounds.slice(index, index + WINDOW)));
  const [early, last] = [rounds.slice(first, first + WINDOW), rounds.slice(-2 * WINDOW)];
  if (first < 0 || Math.abs(sumOf(early) / early.length / (sumOf(last) / last.length) - 1) <= 0.1) return '';
  return `, after a false plateau of ${formatLevel(early, unit)} up to ${(first + WINDOW) * roundSeconds} s`;
}

export function judgeTracks(tracks: readonly Track[]): { steadyState: SteadyState; summaries: string[] } {
  const seconds = Math.min(...tracks.map(({ perSecond }) => perSecond.length));
  const roundSeconds = Math.max(1, Math.min(ROUND_SECONDS, Math.floor(seconds / WINDOW)));
  const judged = tracks.map(({ name, unit, perSecond }) => {
    const rounds = meansOfRuns(perSecond.slice(0, seconds), roundSeconds);
    const start = plateauStart(rounds);
    const level =
      start === undefined
        ? `does not settle, and ends at ${formatLevel(rounds.slice(-2 * WINDOW), unit)}`
        : `holds ${formatLevel(rounds.slice(start), unit)} from ${start * roundSeconds} s on`;
    return {
      name,
      unit,
      rounds,
      start,
      summary: `${name} ${level}${falsePlateau(rounds, unit, roundSeconds)}`,
    };
  });
  const steady = judged.every(({ start }) => start !== undefined);
  const reason =
    seconds < WINDOW ? `the log is shorter than ${WINDOW} s` : 'no plateau lasts to the end of the log';
  return {
    steadyState: {
      rule: 'snia',
      verdict: steady ? 'steady' : 'not-steady',
      reason: steady ? undefined : reason,
      seconds: steady ? (Math.max(...judged.map(({ start }) => start!)) + WINDOW) * roundSeconds : seconds,
      roundEndSeconds: judged[0]!.rounds.map((_, index) => (index + 1) * roundSeconds),
      windowRounds: steady
        ? judged[0]!.rounds.length - Math.max(...judged.map(({ start }) => start!))
        : WINDOW,
      streams: judged.map(({ name, unit, rounds, start }) => ({
        name,
        unit,
        rounds,
        steady: start !== undefined,
      })),
    },
    summaries: judged.map(({ summary }) => summary),
  };
}
