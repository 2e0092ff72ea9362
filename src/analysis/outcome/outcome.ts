import { type Drive, groupBy, hasFaulted, isCutShort } from '../cohort/cohort.js';
import { counted, listOf, quoted } from '../names.js';
import type { LimitCheck } from './limits.js';

/** The gravest first. A run has the first that applies, and a group of runs the first that any of them has. */
export const OUTCOMES = ['fail', 'incomplete', 'pass', 'unchecked'] as const;
export type Outcome = (typeof OUTCOMES)[number];

const LEADS_TO = {
  fault: 'fail',
  health: 'fail',
  'limit-missed': 'fail',
  'no-result': 'incomplete',
  'limit-unjudged': 'incomplete',
} as const;
const KINDS = Object.keys(LEADS_TO);

/** Why a run does not pass. */
export interface Reason {
  kind: keyof typeof LEADS_TO;
  /** The description of the test, if it concerns one. */
  test?: string;
  /** A whole sentence. */
  text: string;
}

export interface Judgement {
  outcome: Outcome;
  /** The gravest first. None for `pass` and `unchecked`. */
  reasons: Reason[];
  /** The drive itself went wrong, in some attempt, or its health got worse. It is never called best. */
  faulted: boolean;
  /** `doubted` are those of the met ones that have a doubt beside them. */
  limits: { total: number; met: number; missed: number; unjudged: number; doubted: number };
}

function setbackReasons({ setbacks }: Drive): Reason[] {
  return setbacks.flatMap(({ kind, place, what, earlier }) => {
    if (kind === 'mishap' && earlier) return [];
    const test = typeof place === 'string' ? place : undefined;
    const where = `${earlier ? 'an earlier attempt at ' : ''}${test === undefined ? `step ${place}` : quoted(test)}`;
    return { kind: kind === 'mishap' ? 'no-result' : kind, test, text: `In ${where}, ${what}.` };
  });
}

function gapReasons(drive: Drive): Reason[] {
  const { tests, discarded, missing, unreadableTests, run, setbacks, warnings } = drive;
  const skipped = [...tests.values(), ...discarded.values()].filter(({ status }) => status === 'skipped');
  const named = (all: readonly { description: string }[], one: string, many: string): string | false =>
    all.length > 0 &&
    `${listOf(all.map(({ description }) => quoted(description)))} ${all.length === 1 ? one : many}.`;
  const texts = [
    named(missing, 'has no result', 'have no result'),
    named(skipped, 'was skipped', 'were skipped'),
    unreadableTests > 0 && `${counted(unreadableTests, 'result')} could not be read.`,
  ].filter((text) => text !== false);
  if (texts.length === 0) {
    if (isCutShort(drive)) texts.push('The run is unfinished.');
    else if (warnings.some(({ kind }) => kind === 'damaged-file'))
      texts.push('A file of the run could not be read.');
    else if (run.status === 'failed' && setbacks.length === 0) texts.push('A step of the run failed.');
  }
  return texts.map((text) => ({ kind: 'no-result', text }));
}

function judgeRun(drive: Drive, checks: readonly LimitCheck[]): Judgement {
  const met = checks.filter(({ result }) => result === 'pass');
  const missed = checks.filter(({ result }) => result === 'fail').length;
  const unjudged = checks.length - met.length - missed;
  const ofAll = `of ${counted(checks.length, 'limit')}`;
  const reasons = [...setbackReasons(drive), ...gapReasons(drive)];
  if (missed > 0) reasons.push({ kind: 'limit-missed', text: `${missed} ${ofAll} missed.` });
  if (unjudged > 0) reasons.push({ kind: 'limit-unjudged', text: `${unjudged} ${ofAll} not judged.` });
  reasons.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  return {
    outcome: reasons[0] ? LEADS_TO[reasons[0].kind] : met.length > 0 ? 'pass' : 'unchecked',
    reasons,
    faulted: hasFaulted(drive),
    limits: {
      total: checks.length,
      met: met.length,
      missed,
      unjudged,
      doubted: met.filter(({ note }) => note).length,
    },
  };
}

/** The one answer for each run, which every output shows. */
export function judgeRuns(drives: readonly Drive[], checks: readonly LimitCheck[]): Map<Drive, Judgement> {
  const byDrive = groupBy(checks, ({ drive }) => drive);
  return new Map(drives.map((drive) => [drive, judgeRun(drive, byDrive.get(drive) ?? [])]));
}

/** Of a unit's runs, or a model's units: `pass` only if all pass. */
export function outcomeOfAll(outcomes: readonly Outcome[]): Outcome {
  const gravest = OUTCOMES.find((outcome) => outcomes.includes(outcome)) ?? 'unchecked';
  return gravest === 'pass' && outcomes.includes('unchecked') ? 'unchecked' : gravest;
}

/** `3 of 3 limits met.`, `It was held to no limit.`, or the first of the reasons. */
export function explain({ reasons, limits }: Judgement, most = 2): string {
  const doubted = limits.doubted > 0 ? `, ${limits.doubted} of them in doubt` : '';
  if (reasons.length === 0)
    return limits.total > 0
      ? `${limits.met} of ${counted(limits.total, 'limit')} met${doubted}.`
      : 'It was held to no limit.';
  const more = reasons.length > most ? [`${counted(reasons.length - most, 'more reason')}.`] : [];
  return [...reasons.slice(0, most).map(({ text }) => text), ...more].join(' ');
}
