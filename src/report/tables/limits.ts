import type { Analysis } from '../../analysis/analysis.js';
import { groupBy } from '../../analysis/cohort/cohort.js';
import type { LimitCheck } from '../../analysis/outcome/limits.js';
import { columnsOf, formatNumber, type Table } from './table.js';

export function limitsTable({ checks }: Analysis): Table {
  return {
    name: 'Limits',
    columns: columnsOf({
      'Display Name': 'text',
      'Test Description': 'text',
      Metric: 'text',
      Bound: 'text',
      Limit: 'plain',
      Value: 'milliseconds',
      Margin: 'percent',
      Result: 'text',
      Notes: 'prose',
    }),
    rows: () =>
      checks.map(({ drive, description, bound, value, marginPercent, result, note }) => ({
        cells: {
          'Display Name': drive.name,
          'Test Description': description,
          Metric: bound?.column,
          Bound: bound?.side,
          Limit: bound?.limit,
          Value: value,
          Margin: marginPercent,
          Result: result,
          Notes: [note, drive.simulated && 'Simulated.'].filter(Boolean).join(' '),
        },
        tones: { Result: result === 'pass' ? 'good' : 'bad' },
      })),
  };
}

/** `IOPS Total at least 100000`. */
export function boundText({ bound }: LimitCheck): string {
  if (!bound) return 'every limit';
  return `${bound.column} at ${bound.side === 'min' ? 'least' : 'most'} ${Number(bound.limit.toPrecision(12))}`;
}

/** `measured 91,200, outside by 8.8%.` */
export function findingText({ value, marginPercent, result, note }: LimitCheck): string {
  const side = result === 'pass' ? 'inside' : 'outside';
  const margin = marginPercent === undefined ? side : `${side} by ${formatNumber(Math.abs(marginPercent))}%`;
  const measured = value === undefined ? margin : `measured ${formatNumber(value)}, ${margin}`;
  return `${result === 'not measured' ? result : measured}.${note ? ` ${note}` : ''}`;
}

const MOST_LINES = 20;

/** The limits for a summary: the missed ones from the best drive down, and where there are few, the met ones too. */
export function limitLines({ checks, drives, standings }: Analysis): { passed: boolean; text: string }[] {
  const byDrive = groupBy(
    checks.filter(({ result }) => result !== 'pass'),
    ({ drive }) => drive,
  );
  const missed = standings.flatMap(({ drive }) => byDrive.get(drive) ?? []);
  const few = drives.length === 1 && checks.length <= MOST_LINES;
  const lines = (few ? checks : missed.slice(0, MOST_LINES)).map((check) => {
    const place = drives.length > 1 ? `${check.drive.name}, ${check.description}` : check.description;
    const passed = check.result === 'pass';
    return {
      passed,
      text: `${passed ? 'PASS' : 'FAIL'} ${place}: ${boundText(check)}: ${findingText(check)}`,
    };
  });
  if (few || checks.length === 0) return lines;
  const unlisted = missed.length > MOST_LINES ? ' The Limits table lists them all.' : '';
  const text = `${checks.length - missed.length} of ${checks.length} limits were met.${unlisted}`;
  return [...lines, { passed: missed.length === 0, text }];
}
