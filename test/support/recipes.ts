import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plan, run } from '../../src/index.js';
import { scratchDirectory } from './scratch.js';

/** Small and slow, so that a test of a few simulated seconds takes milliseconds. */
export const SMALL_SIM = 'sim:capacity=256M,op=0.28,streams=8';

/** Writes a recipe whose `body` starts on line 4, with every step in scope, and `r` and `w` as small tests. */
export function writeRecipe(body, directory = scratchDirectory(), name = 'recipe.ts') {
  const path = join(directory, name);
  writeFileSync(
    path,
    `import { recipe } from 'drivescore';
const r = { writePercentage: 0, accessPattern: 'random', blockSize: '4K', queueDepth: 4, runTime: 0.2 }, w = { ...r, writePercentage: 100 };
export default recipe(async ({ test, matrix, rounds, replay, purge, initialize, precondition, idle, exec, background, stopBackground, include, target, planning }) => {
${body}
});
`,
  );
  return path;
}

export const planOf = (body, options = {}) =>
  plan({ recipe: writeRecipe(body), target: SMALL_SIM, ...options });

export function storedTests(directory) {
  return readdirSync(directory)
    .filter((name) => /^test-.*\.json$/.test(name))
    .sort()
    .map((name) => JSON.parse(readFileSync(join(directory, name), 'utf8')));
}

export const storedRun = (directory) => JSON.parse(readFileSync(join(directory, 'run.json'), 'utf8'));

/** Collects the phases that a run goes through, each once in a row, as `step:phase`. */
export function phaseLog() {
  const phases = [];
  const onEvent = ({ type, step, phase }) => {
    if (type === 'status' && phase !== 'layout' && phases.at(-1) !== `${step}:${phase}`)
      phases.push(`${step}:${phase}`);
  };
  return { phases, onEvent };
}

/** Runs a recipe through the API. A failure is returned as `error`, beside what was stored. */
export async function runOf(body, options = {}) {
  const results = scratchDirectory();
  const directory = join(results, 'run');
  const { phases, onEvent } = phaseLog();
  const recipe = writeRecipe(body, results);
  const ending = await run(
    { recipe, target: SMALL_SIM, results, testId: 'run', seed: 1, ...options },
    { onEvent },
  ).then(
    (outcome) => ({ outcome }),
    (error) => ({ error }),
  );
  return { ...ending, recipe, directory, phases, tests: storedTests(directory) };
}
