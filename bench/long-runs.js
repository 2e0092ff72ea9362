// Checks that long runs hold their memory level: what is still in use after a collection, late in a run against early.
// Both runs are on a simulated SSD, through the real runner and results store.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { run } from '../dist/src/index.js';

const TARGET = 'sim:mixed-use,capacity=64M';
const MOST_GROWTH = 1.25;
const WORKLOAD = `writePercentage: 30, accessPattern: 'random', blockSize: '4K', queueDepth: 32`;
const TESTS = 2000;

/** `progressOf` an event is how much of the run is done, from 0 to 1. */
const RUNS = {
  'One 24-hour test': {
    steps: `await test({ description: 'day', ${WORKLOAD}, runTime: '24h' });`,
    progressOf: ({ phase, fraction }) => (phase === 'measure' ? fraction : 0),
  },
  '2,000 tests': {
    steps: `for (let n = 1; n <= ${TESTS}; n++) await test({ description: 'test ' + n, ${WORKLOAD}, runTime: 5, precondition: false });`,
    progressOf: ({ phase, step }) => (phase === 'measure' ? step / TESTS : 0),
  },
};
const MARKS = [0.1, 0.99];

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

function liveBytes() {
  // Buffers are freed by the collection after the one that finds them dead.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function bytesAtMarks({ steps, progressOf }) {
  const results = mkdtempSync(join(tmpdir(), 'drivescore-bench-'));
  const recipe = join(results, 'recipe.js');
  const source = `import { recipe } from 'drivescore';\nexport default recipe(async ({ test }) => { ${steps} });\n`;
  writeFileSync(recipe, source);
  const samples = [];
  const onEvent = (event) => {
    if (progressOf(event) >= MARKS[samples.length]) samples.push(liveBytes());
  };
  try {
    await run({ recipe, target: TARGET, results, seed: 1 }, { onEvent });
  } finally {
    rmSync(results, { recursive: true, force: true });
  }
  return samples;
}

const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

console.log('| Run (simulated) | At 10% | At 99% | Ratio |\n| --- | --- | --- | --- |');
for (const [name, spec] of Object.entries(RUNS)) {
  const [early, late] = await bytesAtMarks(spec);
  console.log(`| ${name} | ${megabytes(early)} | ${megabytes(late)} | ${(late / early).toFixed(2)} |`);
  if (late / early <= MOST_GROWTH) continue;
  console.error(`${name}: memory grew by more than ${MOST_GROWTH} times.`);
  process.exitCode = 1;
}
console.log(`\nPeak resident memory, with the reports: ${megabytes(process.resourceUsage().maxRSS * 1024)}`);
