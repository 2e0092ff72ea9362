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
          Metric: bound.column,
          Bound: bound.side,
          Limit: bound.limit,
          Value: value,
          Margin: marginPercent,
          Result: result,
          Notes: [note, drive.simulated && 'Simulated.'].filter(Boolean).join(' '),
        },
        tones: { Result: result === 'pass' ? 'good' : 'bad' },
      })),
  };
}

const exact = (value: number, digits: number): string =>
  value.toLocaleString('en-US', { maximumSignificantDigits: digits });

/** With as many digits as it takes to show on which side of the limit it lies. */
function valueText(value: number, limit: number): string {
  const texts = [formatNumber(value), ...Array.from({ length: 12 }, (_, index) => exact(value, index + 4))];
  const side = (number: number): number =>
    Math.sign(Number(number.toPrecision(12)) - Number(limit.toPrecision(12)));
  return texts.find((text) => side(Number(text.replaceAll(',', ''))) === side(value)) ?? String(value);
}

/** `IOPS Total at least 100000: measured 91,200, outside by 8.8%.` */
export function checkText({ bound, claim, value, marginPercent, result, note }: LimitCheck): string {
  const scale = claim?.unitsPerFigure ?? 1;
  const limit = `at ${bound.side === 'min' ? 'least' : 'most'} ${Number((bound.limit * scale).toPrecision(12))}`;
  const asked = claim
    ? `${claim.name} claimed ${exact(claim.claimed, 12)} ${claim.unit}, so ${limit}`
    : `${bound.column} ${limit}`;
  const side = { pass: 'inside', fail: 'outside' }[result as string] ?? result;
  const margin = marginPercent === undefined ? side : `${side} by ${formatNumber(Math.abs(marginPercent))}%`;
  const measured = value === undefined ? '' : `measured ${valueText(value * scale, bound.limit * scale)}, `;
  return `${asked}: ${measured}${margin}.${note ? ` ${note}` : ''}`;
}

const MOST_LINES = 20;
const LABELS = { pass: 'PASS', fail: 'FAIL', 'not measured': 'NOT JUDGED', 'not judged': 'NOT JUDGED' };

/** The limits for a summary: all where there are few, and else those not met, then those met under a doubt. */
export function limitLines({ checks, drives, standings }: Analysis): { passed: boolean; text: string }[] {
  const byDrive = groupBy(checks, ({ drive }) => drive);
  const ordered = standings.flatMap(({ drive }) => byDrive.get(drive) ?? []);
  const unmet = ordered.filter(({ result }) => result !== 'pass');
  const notable = [...unmet, ...ordered.filter(({ result, note }) => result === 'pass' && note)];
  const few = drives.length === 1 && checks.length <= MOST_LINES;
  // A claim has its own table, so it needs a line only where there is more to say.
  const listed = few
    ? checks.filter(({ claim, result, note }) => !claim || note || result !== 'pass')
    : notable.slice(0, MOST_LINES);
  const lines = listed.map((check) => {
    const place = drives.length > 1 ? `${check.drive.name}, ${check.description}` : check.description;
    return { passed: check.result === 'pass', text: `${LABELS[check.result]} ${place}: ${checkText(check)}` };
  });
  if (few || checks.length === 0) return lines;
  const unlisted = notable.length > MOST_LINES ? ' The Limits table lists them all.' : '';
  const text = `${checks.length - unmet.length} of ${checks.length} limits were met.${unlisted}`;
  return [...lines, { passed: unmet.length === 0, text }];
}
