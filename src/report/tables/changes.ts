import type { Change } from '../../analysis/changes/changes.js';
import { listOf } from '../../analysis/names.js';
import { columnsOf, type Row, type Table, type Tone } from './table.js';

const TONES: Partial<Record<Change['result'], Tone>> = { worse: 'bad', missing: 'bad', better: 'good' };

export const percentOf = ({ before, after }: Change): number | undefined =>
  after === undefined ? undefined : 100 * (after / before - 1);

function noteOf({ lacking, after }: Change): string | undefined {
  if (lacking.length > 0) return `No figure from ${listOf(lacking.map(({ name }) => name))}`;
  return after === undefined ? 'Not run after' : undefined;
}

export function changeRow(change: Change): Row {
  const { description, stream = 'Total', model, metric, before, after, noise, result } = change;
  return {
    cells: {
      ...{ 'Test Description': description, Metric: metric, Before: before, After: after },
      ...{ Change: percentOf(change), Result: result, Noise: noise === undefined ? undefined : 100 * noise },
      ...{ Workload: stream, Model: model, Note: noteOf(change) },
    },
    tones: { Change: TONES[result], Result: TONES[result] },
  };
}

export function changesTable(rows: readonly Row[]): Table {
  const columns = columnsOf({
    ...{ 'Test Description': 'text', Metric: 'text', Before: 'figure', After: 'figure', Change: 'change' },
    ...{ Result: 'text', Noise: 'percent', Workload: 'text', Model: 'text', Note: 'prose' },
  });
  return { name: 'Changes', columns, rows: () => rows };
}
