// What the steady-state benchmarks share. Their drives are simulated and seeded, so the figures are the same on every machine.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { enduranceFigures } from '../dist/src/analysis/figures/endurance.js';
import { run } from '../dist/src/index.js';
import { testFigures } from '../dist/src/model/results/figures.js';

export const COLLECTORS = ['greedy', 'oldest', 'sampled', 'two-region'];

/** Runs a shipped recipe, or a list of tests. Gives the stored tests by description, with their IOPS and WAF. */
export async function measure(recipeOrTests, options) {
  const results = mkdtempSync(join(tmpdir(), 'drivescore-bench-'));
  const recipe = typeof recipeOrTests === 'string' ? recipeOrTests : join(results, 'recipe.js');
  if (recipe !== recipeOrTests) {
    const steps = `async ({ test }) => { for (const each of ${JSON.stringify(recipeOrTests)}) await test(each); }`;
    writeFileSync(recipe, `export default ${steps};\n`);
  }
  try {
    const { directory } = await run({ recipe, results, seed: 1, ...options });
    const tests = readdirSync(directory)
      .filter((name) => /^test-.*json$/.test(name))
      .map((name) => JSON.parse(readFileSync(join(directory, name), 'utf8')));
    const figuresOf = (test) => {
      const { figures, warnings } = enduranceFigures(test, {});
      return {
        ...test,
        doubted:
          test.steadyState?.verdict !== 'steady' || warnings.some(({ kind }) => kind === 'waf-differs'),
        iops: testFigures(test)['IOPS Total'],
        waf: figures['Drive Write Amplification'],
      };
    };
    return new Map(tests.map((test) => [test.description, figuresOf(test)]));
  } finally {
    rmSync(results, { recursive: true, force: true });
  }
}

/** A test that finds a load's long run by no rule: so many capacities written, after so many others. */
export function longRunTests(name, load, capacityBytes, [aged, measured]) {
  const ioSize = (capacities) => Math.round((capacities * 100) / load.writePercentage) * capacityBytes;
  const asIs = { ...load, purge: false, initialize: false, precondition: false };
  // A sequential load that began anew in the middle of another's lap would be another load.
  const afresh = load.accessPattern === 'sequential' && { purge: true, initialize: true };
  return [
    { ...asIs, ...afresh, description: `${name} aged`, ioSize: ioSize(aged), discardResults: true },
    { ...asIs, description: `${name} long`, ioSize: ioSize(measured) },
  ];
}

/** The larger of the errors in IOPS and WAF, in percent. */
export function errorOf(test, reference) {
  const errors = ['iops', 'waf'].map((figure) => Math.abs(test[figure] / reference[figure] - 1) || 0);
  return 100 * Math.max(...errors);
}

export const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHead(...cells) {
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}
