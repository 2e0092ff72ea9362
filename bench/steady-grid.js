// How far a result that is called steady lies from the long run, over a grid of loads and simulated drives.
//   node bench/steady-grid.js [COLLECTOR...]
import { COLLECTORS, errorOf, longRunTests, measure, printHead, printRow } from './steady-support.js';

const CAPACITY_BYTES = 512 * 2 ** 20;
const SPARES = [0.07, 0.28, 0.5];
const MOST_ERROR_PERCENT = 5;

const random = (distribution) => ({ accessPattern: 'random', distribution });
/** With the capacities written before the long run, on top of what the rule wrote, and during it. */
const PATTERNS = {
  uniform: [random(), [3, 3]],
  'sequential mix': [{ accessPattern: 'sequential', writePercentage: 30 }, [8, 4]],
  'Zipf 0.8': [random('zipf:0.8'), [4, 3]],
  'Zipf 1.2': [random('zipf:1.2'), [10, 4]],
  'JESD219 zones': [random('zoned:50/5:30/15:20/80'), [6, 3]],
  'zones 90/10': [random('zoned:90/10:10/90'), [10, 4]],
  'zones 99/10': [random('zoned:99/10:1/90'), [30, 8]],
};
const SHAPES = [
  { writePercentage: 100, queueDepth: 32, blockSize: '4K' },
  { writePercentage: 30, queueDepth: 256, blockSize: '8K' },
  { writePercentage: 70, queueDepth: 1, blockSize: '32K' },
];

const rows = new Map();

function record(kind, name, test, long, target) {
  const row = rows.get(kind) ?? { cells: 0, errors: [], written: [] };
  rows.set(kind, row);
  row.cells++;
  const { verdict, reason, bytesWritten } = test.steadyState;
  const error = errorOf(test, long);
  if (verdict !== 'steady') return console.error(`${target} ${name}: ${reason} (${error.toFixed(1)}% off)`);
  row.errors.push(error);
  row.written.push(bytesWritten / CAPACITY_BYTES);
  if (error <= MOST_ERROR_PERCENT) return;
  console.error(`${target} ${name}: called steady, and ${error.toFixed(1)}% off`);
  process.exitCode = 1;
}

async function runDrive(collector, op) {
  const cells = Object.entries(PATTERNS).flatMap(([pattern, [own, capacities]]) =>
    SHAPES.map((shape) => ({
      pattern,
      capacities,
      name: `${pattern} ${shape.blockSize}`,
      load: { ...shape, ...own },
    })),
  );
  const methodsOf = (pattern) => (pattern === 'uniform' ? ['fast', 'strict'] : ['strict']);
  const tests = cells.flatMap(({ pattern, name, load, capacities }) => [
    ...methodsOf(pattern).map((preparation) => ({
      ...{ ...load, description: `${name} ${preparation}`, preparation, purge: true },
      // Less than a capacity would measure the chance of which blocks are collected.
      ...{ runTime: '7d', endEarly: { capacitiesWritten: 1 }, steadyState: { roundTime: 5 } },
    })),
    ...longRunTests(name, load, CAPACITY_BYTES, capacities),
  ]);
  const target = `sim:capacity=${CAPACITY_BYTES},op=${op},collector=${collector},speed=0.04`;
  const results = await measure(tests, { target });
  for (const { pattern, name } of cells) {
    for (const method of methodsOf(pattern)) {
      const [test, long] = [results.get(`${name} ${method}`), results.get(`${name} long`)];
      record(
        method === 'fast' ? `${pattern}, fast` : pattern,
        `${name} ${method}`,
        test,
        long,
        `${collector} ${op}`,
      );
    }
  }
}

for (const collector of process.argv.length > 2 ? process.argv.slice(2) : COLLECTORS)
  for (const op of SPARES) await runDrive(collector, op);

printHead('Load (simulated)', 'Steady', 'Worst error of those', 'Capacities written first');
for (const [kind, { cells, errors, written }] of rows) {
  const span = [Math.min, Math.max].map((edge) => edge(...written).toFixed(1)).join(' to ');
  const figures = errors.length > 0 ? [`${Math.max(...errors).toFixed(1)}%`, span] : ['', ''];
  printRow(kind, `${errors.length} of ${cells}`, ...figures);
}
