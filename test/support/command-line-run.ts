import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createReport } from '../../src/index.js';
import { drivescore } from './cli.js';
import { storedTests } from './recipes.js';
import { scratchDirectory } from './scratch.js';

/** Runs a recipe through the command line. `totals` are the report's `Total` rows, by description. */
export async function commandLineRun(recipe, target, flags = [], { env, exitCode = 0 } = {}) {
  const results = scratchDirectory();
  const [directory, json] = [join(results, 'run'), join(results, 'report.json')];
  const place = ['--results', results, '--test-id', 'run', '--seed', '1'];
  const output = await drivescore(['run', recipe, '--target', target, ...place, ...flags], { env });
  expect(output.exitCode, output.stderr).toBe(exitCode);
  await createReport({ inputs: [directory], outputs: [json] });
  const rows = JSON.parse(readFileSync(json, 'utf8'))['Raw Data'].filter((row) => row.Target === 'Total');
  const totals = Object.fromEntries(rows.map((row) => [row['Test Description'], row]));
  return { ...output, directory, totals, tests: storedTests(directory) };
}
