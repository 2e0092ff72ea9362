import type { Judged } from '../../analysis/outcome/judge.js';
import { columnsOf, type Table } from './table.js';

/** A data sheet's claims beside what was measured. It has no rows without a sheet. */
export function claimsTable({ checks }: Judged): Table {
  return {
    name: 'Data Sheet',
    columns: columnsOf({
      'Display Name': 'text',
      Claim: 'text',
      Unit: 'text',
      Claimed: 'plain',
      Measured: 'plain',
      Share: 'percent',
      Result: 'text',
      Notes: 'prose',
    }),
    rows: () =>
      checks.flatMap(({ drive, claim, value, result, note }) => {
        if (!claim) return [];
        const measured = value === undefined ? undefined : value * claim.unitsPerFigure;
        return {
          cells: {
            'Display Name': drive.name,
            Claim: claim.name,
            Unit: claim.unit,
            Claimed: claim.claimed,
            Measured: measured === undefined ? undefined : Number(measured.toPrecision(5)),
            Share: measured === undefined ? undefined : (100 * measured) / claim.claimed,
            Result: result,
            Notes: [note, drive.simulated && 'Simulated.'].filter(Boolean).join(' '),
          },
          tones: { Result: result === 'pass' ? 'good' : 'bad' },
        };
      }),
  };
}
