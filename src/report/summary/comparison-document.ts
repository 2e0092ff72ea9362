import type { Analysis } from '../../analysis/analysis.js';
import { type Change, lossOf } from '../../analysis/changes/changes.js';
import type { Sides } from '../../analysis/changes/pairs.js';
import { type Drive, groupBy } from '../../analysis/cohort/cohort.js';
import { nameWithUnit, plainName, unitSuffix } from '../../analysis/figures/key-metrics.js';
import { counted, listOf, percentText, quoted, ratioText } from '../../analysis/names.js';
import { explain, type Judgement } from '../../analysis/outcome/outcome.js';
import type { Chart, Document, Section } from '../document.js';
import { TONE_COLORS } from '../palette.js';
import { changeRow, changesTable, percentOf } from '../tables/changes.js';
import { rawData } from '../tables/raw-data.js';
import { warningsTable } from '../tables/summary.js';
import { filled, formatNumber, type Row } from '../tables/table.js';
import { setupSection } from './context.js';
import { doubtSections, oddityLines, outcomeLines } from './doubts.js';
import { finished } from './report-document.js';

export interface Comparison extends Sides<readonly Drive[]> {
  analysis: Analysis;
  changes: readonly Change[];
  /** As a share. */
  tolerance: number;
}

const [MOST_LOSSES, MOST_GAINS, MOST_BARS] = [10, 5, 6];

const JUNIT_OUTCOMES = { worse: 'failure', missing: 'error', better: undefined, same: undefined } as const;

const subjectOf = ({ description, stream, model }: Change): string =>
  [quoted(description), stream && `stream ${stream}`, model].filter(Boolean).join(', ');

function changeText(change: Change): string {
  const { metric, before, after, result } = change;
  const subject = `${plainName(metric)} in ${subjectOf(change)}`;
  if (after === undefined || result === 'missing') return `${subject} is missing`;
  const values = `${formatNumber(before)} to ${formatNumber(after)}${unitSuffix(metric)}`;
  return `${subject} is ${ratioText(after / before)} what it was (${values})`;
}

const testCount = (changes: readonly Change[]): string =>
  counted(new Set(changes.map(({ description }) => description)).size, 'test');

/** A fault is a regression whatever the figures say. */
function faultRows({ after, analysis }: Comparison): Row[] {
  return after.flatMap((drive) => {
    const judgement = analysis.outcomes.get(drive)!;
    if (!judgement.faulted) return [];
    const cells = { Metric: 'Outcome', Result: 'worse', Note: `${drive.name}: ${explain(judgement)}` };
    const test = judgement.reasons.find((reason) => reason.test)?.test ?? 'The whole run';
    return { cells: { 'Test Description': test, ...cells }, tones: { Result: 'bad' as const } };
  });
}

function briefly(title: string, changes: readonly Change[], most: number): Section {
  const rows = changes.slice(0, most).map((change) => {
    const { cells, tones } = changeRow(change);
    return { cells: { ...cells, Metric: nameWithUnit(change.metric), Workload: change.stream }, tones };
  });
  const some = changes.length > most ? `: ${most} of ${changes.length}` : '';
  return { title: title + some, titled: true, table: filled(changesTable(rows)) };
}

/** The greatest change of each test, so that one test does not fill the chart. */
function changeChart(losses: readonly Change[], gains: readonly Change[]): Chart {
  const firstOfEach = (changes: readonly Change[], most: number): Change[] =>
    [...groupBy(changes, subjectOf).values()].slice(0, most).map(([first]) => first!);
  const shown = [...firstOfEach(losses, MOST_BARS), ...firstOfEach(gains, MOST_BARS / 2).reverse()];
  return {
    title: 'Greatest changes in percent: red is worse',
    kind: 'ranking',
    xTitle: 'Test',
    yTitle: 'Percent',
    xs: shown.map((change) => `${subjectOf(change).replaceAll('"', '')}: ${plainName(change.metric)}`),
    series: [{ name: 'Change', place: 0, values: shown.map(percentOf) }],
    colors: shown.map(({ result }) => TONE_COLORS[result === 'worse' ? 'bad' : 'good']),
  };
}

function sideText(drives: readonly Drive[]): string {
  const names = drives.map(({ run: { device, testId } }) =>
    [device.model ?? testId, device.firmware && `firmware ${device.firmware}`].filter(Boolean).join(', '),
  );
  return `${listOf([...new Set(names)])} (${counted(drives.length, 'run')})`;
}

/** For the formats that gate: every change, and the runs after as passed or failed by them. */
function gates(
  { after, changes }: Comparison,
  faults: readonly Row[],
  headline: string,
  regressed: boolean,
): Pick<Document, 'suites' | 'judged'> {
  const cases = changes.map((change) => ({
    name: `${subjectOf(change)}: ${change.metric}`,
    outcome: JUNIT_OUTCOMES[change.result],
    message: changeText(change),
    output: [],
  }));
  const faulted = faults.map(({ cells }) => ({
    name: 'Outcome',
    outcome: 'error' as const,
    message: String(cells.Note),
    output: [],
  }));
  const judgement: Judgement = {
    outcome: regressed ? 'fail' : 'pass',
    faulted: false,
    limits: { total: 1, met: Number(!regressed), missed: Number(regressed), unjudged: 0, doubted: 0 },
    reasons: regressed ? [{ kind: 'limit-missed', text: `${headline}.` }] : [],
  };
  const name = after.some(({ simulated }) => simulated) ? 'Changes (simulated)' : 'Changes';
  return {
    suites: [{ name, cases: [...faulted, ...cases] }],
    judged: { drives: after, outcomes: new Map(after.map((drive) => [drive, judgement])), checks: [] },
  };
}

/** The losses, what could put them in doubt, and only then the gains. */
export function comparisonDocument(comparison: Comparison): Document {
  const { analysis, changes, tolerance, before, after } = comparison;
  const having = (result: Change['result']): Change[] => changes.filter((change) => change.result === result);
  const [worse, missing, better] = [having('worse'), having('missing'), having('better').reverse()];
  const faults = faultRows(comparison);
  const unsure = having('same').filter(
    (change) => lossOf(change) > 0 && Math.abs(percentOf(change)!) > 100 * tolerance,
  );
  const verdicts = [
    faults.length > 0 && `${counted(faults.length, 'run')} after faulted`,
    worse.length > 0 && `Worse in ${testCount(worse)}: ${changeText(worse[0]!)}`,
    missing.length > 0 && `Figures are missing in ${testCount(missing)}`,
  ].filter((text) => text !== false);
  const regressed = verdicts.length > 0;
  const headline = [
    ...(regressed ? verdicts : ['Nothing got measurably worse']),
    ...(analysis.unlike.length > 0 ? ['The runs were not tested alike'] : []),
  ].join('. ');
  const table = changesTable([...faults, ...changes.map(changeRow)]);
  const chart = changeChart(worse, better);
  const doubt = `${counted(unsure.length, 'figure')} lost more than ${percentText(tolerance)}, but within the noise. Longer or repeated runs would tell.`;
  const { urgent, notes } = doubtSections(analysis, [
    ...outcomeLines(analysis),
    ...oddityLines(analysis),
    ...(unsure.length > 0 ? [{ text: doubt }] : []),
  ]);
  const tally = Object.entries({ worse, missing, better, 'the same': having('same') }).flatMap(
    ([word, own]) => (own.length > 0 ? `${own.length} ${word}` : []),
  );
  return finished({
    analysis,
    headline,
    tone: regressed ? 'bad' : 'good',
    reasons: [
      `Before: ${sideText(before)}. After: ${sideText(after)}.`,
      `Of ${counted(changes.length, 'figure')}: ${tally.join(', ')}. A change counts beyond both ${percentText(tolerance)} and the noise.`,
    ],
    sections: [
      urgent,
      { ...briefly('Worse', [...worse, ...missing], MOST_LOSSES), charts: [chart] },
      briefly('Better', better, MOST_GAINS),
      { title: 'Every change', weight: 'detail', table, filesOnly: true },
      setupSection([
        { name: 'Before', runs: before },
        { name: 'After', runs: after },
      ]),
      notes,
    ],
    tables: [table, rawData(analysis), warningsTable(analysis)],
    sheets: [table, rawData(analysis)],
    charts: [chart],
    ...gates(comparison, faults, headline, regressed),
  });
}
