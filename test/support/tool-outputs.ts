import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseToolOutput } from '../../parsers/tool-output.js';
import { createReport } from '../../src/index.js';
import { streamFigures, testFigures } from '../../src/model/results/figures.js';
import { packagePath } from '../../src/system/package.js';
import { scratchDirectory } from './scratch.js';

export const toolFixture = (name) => readFileSync(packagePath('test/fixtures/tools', name), 'utf8');

/** Each test in another tool's output, with its `total` row and a row for each stream. */
export function toolTests(text) {
  return parseToolOutput(text, 'out').tests.map((test) => ({
    ...test,
    total: testFigures(test),
    rows: test.streams.map((stream) => streamFigures([stream])),
  }));
}

/** The `Raw Data` rows of a report on these paths. */
export async function reportedRows(...inputs) {
  const output = join(scratchDirectory(), 'report.json');
  await createReport({ inputs, outputs: [output] });
  return JSON.parse(readFileSync(output, 'utf8'))['Raw Data'];
}
