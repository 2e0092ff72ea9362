import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PRIVATE_COLUMNS } from '../../src/analysis/cohort/sanitize.js';
import { compare } from '../../src/index.js';
import { FIGURE_NAMES } from '../../src/model/results/columns.js';
import { warningSchema } from '../../src/model/results/warnings.js';
import { packagePath } from '../../src/system/package.js';
import { chartedCohort, drive, measured, report, savedFile } from '../support/cohorts.js';

const doc = (name) => readFileSync(packagePath('docs', name), 'utf8').replaceAll('\r', '');
/** The names in the first cell of each table row. */
const defined = (text) =>
  [...text.matchAll(/^\|([^|]*)/gm)].flatMap(([, cell]) => cell.match(/(?<=`)\w[^`]*(?=`)/g) ?? []);
const example = (name) => savedFile('example.yaml', /```yaml\n(.*?)```/s.exec(doc(name))[1]);

test('docs/columns.md defines every column of every table, and no other', async () => {
  const answer = { question: 'How fast?', figures: ['IOPS Total'] };
  const inputs = [...chartedCohort(), drive('Odd', [measured('depth 1', { iops: 1e6 }, { answer })])];
  const changes = savedFile('changes.json', '');
  await compare({ before: inputs[0], after: inputs[1], outputs: [changes] });
  const { tables } = await report(inputs, {
    dataSheetFile: example('guides/data-sheet.md'),
    limitsFile: example('outcomes.md'),
    policyFiles: [example('scores.md')],
  });
  const names = defined(doc('columns.md'));
  const general = (column) =>
    column
      .replace(/^Relative: .*/, 'Relative: PART')
      .replace(/^\w+ (Score|Weight|Points|Factor)$/, 'NAME $1')
      .replace(/ (Total|Read|Write|Trim|Flush)$/, '');
  const columns = Object.values({ ...JSON.parse(readFileSync(changes, 'utf8')), ...tables }).flatMap((rows) =>
    Object.keys(rows[0]),
  );
  expect(new Set(columns.map((column) => (names.includes(column) ? column : general(column))))).toEqual(
    new Set(names),
  );
});

test('docs/columns.md marks the private columns, and those that limits can use', () => {
  const text = doc('columns.md');
  expect(new Set(defined(/### Private columns(.*?)\n## /s.exec(text)[1]))).toEqual(new Set(PRIVATE_COLUMNS));
  const unscoped = FIGURE_NAMES.filter((name) => !FIGURE_NAMES.includes(name.replace(/ \S+$/, ' Trim')));
  expect(new Set(text.match(/[^`]+(?=` †)/g))).toEqual(new Set(unscoped));
});

test('docs/reports.md explains every kind of warning', () => {
  expect(defined(doc('reports.md'))).toEqual(expect.arrayContaining(warningSchema.shape.kind.options));
});
