import type { Analysis } from '../../analysis/analysis.js';
import { type ModelStanding, oddUnitsOf } from '../../analysis/models/model-ranking.js';
import { standingCells } from './scores.js';
import { OUTCOME_TONES } from './summary.js';
import { columnsOf, type Row, type Table } from './table.js';

function modelRow(analysis: Analysis, standing: ModelStanding): Row {
  const { model, scored, score, outcome } = standing;
  const { device } = model.runs[0]!.run;
  const open = analysis.hidden.size === 0;
  const [worst, best] = scored.length > 1 ? [scored[0], scored.at(-1)] : [];
  return {
    cells: {
      ...standingCells(analysis, standing),
      Model: (open && device.model?.trim()) || model.name,
      Firmware: open ? device.firmware : undefined,
      'User Capacity (GB)': device.capacityBytes && device.capacityBytes / 1e9,
      Units: model.units.length,
      Spread: worst && (100 * (best!.score - worst.score)) / score!,
      'Worst Unit': worst?.unit.name,
      'Worst Unit Score': worst?.score,
      'Odd Units': oddUnitsOf(standing)
        .map(({ name }) => name)
        .join(', '),
    },
    tones: { Outcome: OUTCOME_TONES[outcome], 'Odd Units': 'bad' },
  };
}

export function modelsTable(analysis: Analysis): Table {
  return {
    name: 'Models',
    columns: columnsOf({
      Model: 'text',
      Firmware: 'text',
      'User Capacity (GB)': 'tenths',
      Units: 'plain',
      Outcome: 'text',
      Rank: 'plain',
      'Relative Score': 'tenths',
      'Relative Score Low': 'tenths',
      'Relative Score High': 'tenths',
      Spread: 'percent',
      'Worst Unit': 'text',
      'Worst Unit Score': 'tenths',
      'Odd Units': 'text',
      Verdict: 'prose',
    }),
    rows: () => analysis.models.map((standing) => modelRow(analysis, standing)),
  };
}
