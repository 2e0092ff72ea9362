import { describeWarning } from '../../model/results/warnings.js';
import { type Drive, failedTests, groupBy, isCutShort } from '../cohort/cohort.js';
import { counted, quoted } from '../names.js';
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
  limits: { total: number; met: number; missed: number; unjudged: number };
}

function judgeRun(drive: Drive, checks: readonly LimitCheck[]): Judgement {
  const count = (wanted: LimitCheck['result']): number =>
    checks.filter(({ result }) => result === wanted).length;
  const [met, missed, unjudged] = [count('pass'), count('fail'), count('not measured')];
  const reasons = failedTests(drive).map(({ description, warnings }): Reason => {
    const failure = warnings.find(({ kind }) => kind === 'test-failed')!;
    return { kind: 'fault', test: description, text: `${quoted(description)}: ${describeWarning(failure)}` };
  });
  const faulted = reasons.length > 0;
  const ofAll = `of ${counted(checks.length, 'limit')}`;
  if (missed > 0) reasons.push({ kind: 'limit-missed', text: `${missed} ${ofAll} missed.` });
  if (isCutShort(drive)) reasons.push({ kind: 'no-result', text: 'The run is unfinished or damaged.' });
  if (unjudged > 0) reasons.push({ kind: 'limit-unjudged', text: `${unjudged} ${ofAll} not judged.` });
  const outcome = reasons[0] ? LEADS_TO[reasons[0].kind] : met > 0 ? 'pass' : 'unchecked';
  return { outcome, reasons, faulted, limits: { total: checks.length, met, missed, unjudged } };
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

/** `3 of 3 limits met.`, `No limit was set.`, or the first of the reasons. */
export function explain({ reasons, limits }: Judgement, most = 2): string {
  if (reasons.length === 0)
    return limits.total > 0 ? `${limits.met} of ${counted(limits.total, 'limit')} met.` : 'No limit was set.';
  const more = reasons.length > most ? [`${counted(reasons.length - most, 'more reason')}.`] : [];
  return [...reasons.slice(0, most).map(({ text }) => text), ...more].join(' ');
}
