import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resume, run } from '../../../src/index.js';
import { Interrupted } from '../../../src/model/errors.js';
import { expectWithin } from '../../support/closeness.js';
import { report } from '../../support/cohorts.js';
import { runOf, storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const target = 'sim:mixed-use,capacity=64M';
const BODY = `const { runTime, ...cell } = { ...w, queueDepth: 32 };
  await rounds({ description: 'loop', cells: [
    { ...cell, description: 'writes', track: 'iops' }, { ...cell, description: 'reads', writePercentage: 0 }] });`;

test('a cell that writes carries its own write amplification', async () => {
  const [writes, reads] = (await report([(await runOf(BODY, { target })).directory])).rows;
  // That of uniform writes with 28% of spare flash.
  expectWithin(writes['Drive Write Amplification'], 2.46, 0.05);
  expectWithin(writes['NAND Writes (GB)'], writes['GB Write'] * writes['Drive Write Amplification'], 0.01);
  expect(reads['Drive Write Amplification']).toBeNull();
});

test('resume keeps the finished rounds, and counts none until the drive is where it was', async () => {
  const [results, stopping] = [scratchDirectory(), new AbortController()];
  const directory = join(results, 'run');
  const rounds = new Set();
  const onEvent = ({ detail = '' }) => {
    if (detail.startsWith('round 5') && !stopping.signal.aborted) stopping.abort(new Interrupted('SIGINT'));
    if (detail.startsWith('round')) rounds.add(parseInt(detail.slice(6)));
  };
  const options = { recipe: writeRecipe(BODY), target, results, testId: 'run', seed: 1 };
  await expect(run(options, { onEvent, signal: stopping.signal })).rejects.toThrow();
  rounds.clear();
  await resume({ directory }, { onEvent });
  expect(Math.min(...rounds)).toBe(5);
  const [resumed, whole] = [storedTests(directory), (await runOf(BODY, { target })).tests].map(
    ([{ steadyState }]) => steadyState.streams[0].rounds,
  );
  expect(resumed.slice(0, 4)).toEqual(whole.slice(0, 4));
  expectWithin(resumed[4], whole[4], 0.05);
  expect(readdirSync(directory).filter((name) => name.includes('rounds'))).toEqual([]);
});
