// What could change the decision, apart from routine notes.
import type { Analysis } from '../../analysis/analysis.js';
import type { Concern } from '../../analysis/cohort/cohort-warnings.js';
import { groupBy } from '../../analysis/cohort/cohort.js';
import { oddityText } from '../../analysis/models/oddity-text.js';
import { counted, listOf, quoted } from '../../analysis/names.js';
import { explain, OUTCOMES } from '../../analysis/outcome/outcome.js';
import type { WarningKind } from '../../model/results/warnings.js';
import type { Line, Section } from '../document.js';
import { tellingDrives } from './charted.js';

/** Any other kind could change the decision. */
const ROUTINE: WarningKind[] = [
  'few-samples',
  'note',
  'waf-coarse',
  'waf-unavailable',
  'collector-missing',
  'backend-fallback',
  'test-skipped',
  'not-run-by-all',
];
/** The summary's percentiles end at 99.9. A limit on a higher one carries its own doubt. */
const BEYOND_SUMMARY = /: 99\.99/;
const MOST_RUNS = 4;
const MOST_WARNINGS = 6;

/** A warning with the drives and tests that it concerns, as one sentence or two. */
function concernLine({ drives, tests }: Analysis, concern: Concern): Line {
  const which = (names: string[], all: number, noun: string): string =>
    names.length === all && all > 2 ? `all ${counted(all, noun)}` : listOf(names);
  const places = [
    drives.length > 1 && `On ${which(concern.drives, drives.length, 'drive')}`,
    concern.tests.length > 0 &&
      tests.length > 1 &&
      `${drives.length > 1 ? 'in' : 'In'} ${which(concern.tests.map(quoted), tests.length, 'test')}`,
  ].filter(Boolean);
  const possible = concern.drives.length * concern.tests.length;
  const share = concern.results < possible ? ` (${concern.results} of these ${possible} results)` : '';
  const text = places.length > 0 ? `${concern.message} ${places.join(', ')}${share}.` : concern.message;
  return { text: concern.kind === 'note' || concern.kind === 'few-samples' ? text : `Warning: ${text}` };
}

function atMost(lines: Line[], more: string): Line[] {
  return lines.length > MOST_RUNS + 1
    ? [...lines.slice(0, MOST_RUNS), { text: `${lines.length - MOST_RUNS} more ${more}.` }]
    : lines;
}

/** The runs that do not pass, with those of one reason together. */
export function outcomeLines(analysis: Analysis): Line[] {
  const { outcomes } = analysis;
  const gravity = ({ drive }: { drive: Analysis['drives'][number] }): number =>
    outcomes.get(drive)!.faulted ? -1 : OUTCOMES.indexOf(outcomes.get(drive)!.outcome);
  const troubled = tellingDrives(analysis)
    .filter(({ drive }) => outcomes.get(drive)!.reasons.length > 0)
    .sort((a, b) => gravity(a) - gravity(b));
  const byReason = groupBy(
    troubled,
    ({ drive }) => `${outcomes.get(drive)!.outcome}. ${explain(outcomes.get(drive)!)}`,
  );
  const lines = [...byReason].map(([reason, own]): Line => ({
    text: `${listOf(
      own.map(({ name }) => name),
      4,
    )}: ${reason}`,
    tone: 'bad',
  }));
  return atMost(lines, "reasons are in the runs' verdicts");
}

export function oddityLines({ oddities }: Analysis): Line[] {
  const lines = oddities.map((oddity): Line => {
    const others = oddity.tests > 1 ? `, and it shows in ${counted(oddity.tests - 1, 'more test')}` : '';
    return { text: `${oddityText(oddity)}${others}.`, tone: 'bad' };
  });
  return atMost(lines, 'are odd: Models names them');
}

/** `first` stands before the warnings. That drives are simulated is said above the headline. */
export function doubtSections(
  analysis: Analysis,
  first: readonly Line[],
): { urgent: Section; notes: Section } {
  const concerns = analysis.concerns.filter(
    ({ kind, message }) => kind !== 'simulated' && !(kind === 'few-samples' && BEYOND_SUMMARY.test(message)),
  );
  const grave = concerns.filter(({ kind }) => !ROUTINE.includes(kind));
  const shown = grave.slice(0, MOST_WARNINGS);
  const more =
    grave.length > shown.length
      ? [{ text: `${counted(grave.length - shown.length, 'more warning')} under Notes.` }]
      : [];
  const linesOf = (own: readonly Concern[]): Line[] => own.map((concern) => concernLine(analysis, concern));
  return {
    urgent: { title: 'Before you decide', weight: 'urgent', lines: [...first, ...linesOf(shown), ...more] },
    notes: { title: 'Notes', lines: linesOf([...new Set([...grave, ...concerns])].slice(shown.length)) },
  };
}
