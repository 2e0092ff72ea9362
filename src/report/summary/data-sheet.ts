import type { Analysis } from '../../analysis/analysis.js';
import type { Chart, Section } from '../document.js';
import { TONE_COLORS } from '../palette.js';
import { claimsTable } from '../tables/claims.js';
import { filled, type Row } from '../tables/table.js';

const MOST_ROWS = 16;

/** A latency is better where it is lower, so its bar is turned round, and a longer bar is always better. */
function shareChart(rows: readonly Row[], lower: ReadonlySet<unknown>, named: boolean): Chart[] {
  const measured = rows.filter(({ cells }) => cells.Share);
  if (measured.length === 0) return [];
  const values = measured.map(({ cells }) =>
    lower.has(cells.Claim) ? 1e4 / Number(cells.Share) : Number(cells.Share),
  );
  return [
    {
      title: 'Percent of each claim that is delivered: higher is better',
      kind: 'ranking',
      xTitle: 'Claim',
      yTitle: 'Percent',
      xs: measured.map(({ cells }) => `${named ? `${cells['Display Name']}, ` : ''}${cells.Claim}`),
      series: [{ name: 'Percent', place: 0, values }],
      colors: measured.map(({ cells }) => TONE_COLORS[cells.Result === 'pass' ? 'good' : 'bad']),
    },
  ];
}

/** Each claim beside what was measured. Of many, those that are not met come first. */
export function dataSheetSection(analysis: Analysis): Section {
  const table = claimsTable(analysis);
  const all = [...table.rows()];
  const met = ({ cells }: Row): number => Number(cells.Result === 'pass');
  const rows = all.length > MOST_ROWS ? all.toSorted((a, b) => met(a) - met(b)).slice(0, MOST_ROWS) : all;
  const named = analysis.drives.length > 1;
  const lower = new Set(
    analysis.checks.flatMap(({ claim, bound }) => (claim && bound?.side === 'max' ? claim.name : [])),
  );
  const columns = table.columns.filter(({ name }) => named || name !== 'Display Name');
  return {
    title: `Data sheet${all.length > rows.length ? `: ${rows.length} of ${all.length} claims, misses first` : ''}`,
    table: filled({ ...table, columns }, rows),
    charts: shareChart(rows, lower, named),
  };
}
