import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { splitOutput } from '../../src/report/arguments.js';
import { driveAt } from '../support/cohorts.js';
import { scratchDirectory } from '../support/scratch.js';

function split(line) {
  const root = scratchDirectory();
  for (const name of ['acme-1', 'acme-2', 'Zephyr_2026'])
    driveAt(name, { one: 1 }, { directory: join(root, 'results', name) });
  for (const name of ['slow.json', 'fast.json']) writeFileSync(join(root, name), '{}');
  return () => splitOutput(line.split(' ').map((path) => join(root, path)));
}

test.each([
  ['results/acme-1 results/amce-2', 'acme-2'],
  ['results/acme-1 reslts/acme-2', 'acme-2'],
  ['results/acme-1 acme-2', 'acme-2'],
  ['results/acme-1 results/zephyr', 'Zephyr_2026'],
  ['results/acme-1 results/acme-2 results/acme-17', 'acme-'],
  ['results/acme-1 results/acme-2 results/vendor', 'Zephyr_2026'],
  ['slow.json fats.json', 'fast.json'],
])('"report %s" is refused', (line, meant) => {
  expect(split(line)).toThrow(new RegExp(`no such run .* Did you mean .*${meant}`));
});

test.each([
  'results/acme-1 results/acme-2 cohort',
  'results/acme-1 results/acme-2 results/cohort',
  'results/acme-1 results/acme-2 results/Zephyr_2026 results/march',
  'results/acme-1 acme-1',
  'results/acme-1 results/acme-2.html',
  'slow.json fast.json both.json',
])('"report %s" names its output', (line) => {
  expect(split(line)().outputs).toHaveLength(1);
});
