import type { Analysis } from '../../analysis/analysis.js';
import type { Concern } from '../../analysis/cohort/cohort-warnings.js';
import type { Drive } from '../../analysis/cohort/cohort.js';
import { percentileOf } from '../../analysis/figures/metrics.js';
import { counted, friendlyName, listOf, quoted } from '../../analysis/names.js';
import type { Part } from '../../analysis/scores/breakdown.js';
import { STORSCORE_POLICIES } from '../../analysis/scores/policy.js';
import type { Standing } from '../../analysis/scores/ranking.js';
import type { FigureName } from '../../model/results/columns.js';
import { describeWarning } from '../../model/results/warnings.js';
import { driveFacts } from './one-drive.js';
import { scoreColumn, standingCells } from './scores.js';
import { type Column, columnsOf, type Table } from './table.js';

/** Before a part's label, it keeps a test's description from taking the name of another column. */
export const PART_PREFIX = 'Relative: ';

const partName = ({ label, by }: Part): string =>
  `${PART_PREFIX}${label}${by === 'metric' ? ', all tests' : ''}`;

export function simulatedNotice({ drives }: Analysis): string | undefined {
  const simulated = drives.filter((drive) => drive.simulated).map(({ name }) => name);
  if (simulated.length === 0) return undefined;
  const which = simulated.length === drives.length ? undefined : `this concerns ${listOf(simulated, 5)}`;
  return describeWarning({ kind: 'simulated', detail: which });
}

/** The sentences under the headline. */
export function reasonsOf(analysis: Analysis): string[] {
  const { drives, conclusion } = analysis;
  return drives.length === 1 ? [driveFacts(analysis, drives[0]!)].filter(Boolean) : conclusion.reasons;
}

export function rankingLegend({ baseline, relative }: Analysis): string {
  const plainly = (metric: FigureName): string => {
    const { percent, scope } = percentileOf(metric) ?? {};
    if (scope !== 'Total') return metric.replace(/ Total$/, '');
    return percent === 50 ? 'median latency' : `${percent}% latency`;
  };
  const metrics = (Object.keys(relative.policy.metrics) as FigureName[]).map(plainly);
  const tests = counted(new Set(relative.terms.map(({ test }) => test)).size, 'test');
  const hundred = baseline ? `${baseline.name} is 100` : '100 would be the best in everything';
  return `Higher is better, and ${hundred}. The Relative Score is a geometric mean of ${listOf(metrics, 4)} over ${tests}; the shaded columns are its parts.`;
}

function limitsCell({ limits: { checked, missed } }: Standing): string | undefined {
  if (checked === 0) return undefined;
  return missed > 0 ? `${missed} missed` : 'all met';
}

/** What tells the drives apart where their names do not: the host among several, and namesakes' serials. */
function identityColumns({ drives, hidden }: Analysis): Column[] {
  const distinct = (valueOf: (drive: Drive) => string | undefined): number =>
    new Set(drives.flatMap((drive) => valueOf(drive) ?? [])).size;
  const wanted = {
    Host: distinct(({ run }) => run.host.name) > 1,
    'Serial Number': distinct(friendlyName) < drives.length && distinct(({ run }) => run.device.serial) > 1,
  };
  return Object.entries(wanted).flatMap(([name, shown]) =>
    shown && !hidden.has(name) ? { name, kind: 'text' } : [],
  );
}

export function summaryTable(analysis: Analysis): Table {
  const { standings, parts, relative, checks } = analysis;
  const others = analysis.scores.filter(
    (score) => score !== relative && score.values.size > 0 && !STORSCORE_POLICIES.includes(score.policy),
  );
  return {
    name: 'Summary',
    columns: [
      { name: 'Display Name', kind: 'text' },
      ...identityColumns(analysis),
      { name: 'Rank', kind: 'plain' },
      scoreColumn(relative),
      ...parts.map((part): Column => ({ name: partName(part), kind: 'whole' })),
      ...others.map(scoreColumn),
      ...columnsOf(checks.length > 0 ? { Limits: 'text', Verdict: 'prose' } : { Verdict: 'prose' }),
    ],
    rows: () =>
      standings.map((standing) => ({
        cells: {
          ...standingCells(analysis, standing),
          ...Object.fromEntries(parts.map((part, index) => [partName(part), standing.parts[index]])),
          Host: standing.drive.run.host.name,
          'Serial Number': standing.drive.run.device.serial,
          Limits: limitsCell(standing),
        },
        tones: { Limits: standing.limits.missed > 0 ? 'bad' : 'good' },
      })),
  };
}

/** A warning with the drives and tests that it concerns, as one sentence or two. */
function concernText({ drives, tests }: Analysis, concern: Concern): string {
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
  return places.length > 0 ? `${concern.message} ${places.join(', ')}${share}.` : concern.message;
}

/** The concerns to list under the summary. That the drives are simulated stands above it. */
export function listedConcerns(analysis: Analysis): string[] {
  return analysis.concerns
    .filter(({ kind }) => kind !== 'simulated')
    .map((concern) => concernText(analysis, concern));
}

export function warningsTable({ concerns }: Analysis): Table {
  return {
    name: 'Warnings',
    columns: columnsOf({ Kind: 'text', Warning: 'prose', Drives: 'prose', Tests: 'prose' }),
    rows: () =>
      concerns.map(({ kind, message, drives, tests }) => ({
        cells: { Kind: kind, Warning: message, Drives: drives.join('; '), Tests: tests.join('; ') },
      })),
  };
}
