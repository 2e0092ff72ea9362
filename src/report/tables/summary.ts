import type { Analysis } from '../../analysis/analysis.js';
import type { Drive } from '../../analysis/cohort/cohort.js';
import { friendlyName } from '../../analysis/names.js';
import type { Outcome } from '../../analysis/outcome/outcome.js';
import type { Part } from '../../analysis/scores/breakdown.js';
import type { Placed } from '../../analysis/scores/places.js';
import { STORSCORE_POLICIES } from '../../analysis/scores/policy.js';
import type { Standing } from '../../analysis/scores/ranking.js';
import { scoreColumn, standingCells } from './scores.js';
import { type Column, columnsOf, type Row, type Table, type Tone } from './table.js';

export const OUTCOME_TONES: Partial<Record<Outcome, Tone>> = { pass: 'good', fail: 'bad', incomplete: 'bad' };

/** The prefix keeps a test's description from taking the name of another column. */
export function partColumn({ label, by }: Part): Column {
  const title = `${label}${by === 'metric' ? ', all tests' : ''}`;
  return { name: `Relative: ${title}`, title, kind: 'whole' };
}

export function partCells({ parts }: Analysis, placed: Placed): Row['cells'] {
  return Object.fromEntries(parts.map((part, index) => [partColumn(part).name, placed.parts[index]]));
}

/** The Endurance Score and the user's own. */
export function otherScoreColumns({ scores, relative }: Analysis): Column[] {
  return scores
    .filter(
      (score) => score !== relative && score.values.size > 0 && !STORSCORE_POLICIES.includes(score.policy),
    )
    .map(scoreColumn);
}

function limitsCell({ judgement: { outcome, limits } }: Standing): string | undefined {
  if (outcome === 'pass') return 'all met';
  const counts = [
    limits.missed > 0 && `${limits.missed} missed`,
    limits.unjudged > 0 && `${limits.unjudged} not judged`,
  ];
  return counts.filter(Boolean).join(', ') || undefined;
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

/** A row for each run. */
export function summaryTable(analysis: Analysis): Table {
  const { standings, parts, relative, checks } = analysis;
  return {
    name: 'Summary',
    columns: [
      { name: 'Display Name', kind: 'text' },
      ...identityColumns(analysis),
      ...columnsOf({ Outcome: 'text', Rank: 'plain' }),
      scoreColumn(relative),
      ...parts.map(partColumn),
      ...otherScoreColumns(analysis),
      ...columnsOf(checks.length > 0 ? { Limits: 'text', Verdict: 'prose' } : { Verdict: 'prose' }),
    ],
    rows: () =>
      standings.map((standing) => ({
        cells: {
          ...standingCells(analysis, standing),
          ...partCells(analysis, standing),
          Host: standing.drive.run.host.name,
          'Serial Number': standing.drive.run.device.serial,
          Limits: limitsCell(standing),
        },
        tones: { Outcome: OUTCOME_TONES[standing.outcome] },
      })),
  };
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
