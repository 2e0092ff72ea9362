import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lockRun } from '../../src/api/run-lock.js';
import { resume } from '../../src/index.js';
import { testFigures } from '../../src/model/results/figures.js';
import { phaseLog, planOf, runOf, SMALL_SIM, storedRun, storedTests } from '../support/recipes.js';

const quickly = { precondition: false };
const dependent = `const { 'IOPS Total': iops } = await test({ ...r, description: 'a' });
  await test({ ...r, description: 'b', runTime: 1, rateLimit: iops / 10 + 'iops' });`;

async function resumed(directory, options = {}) {
  const { phases, onEvent } = phaseLog();
  await resume({ directory, ...options }, { onEvent });
  return { phases, tests: storedTests(directory) };
}

test('a paused run goes on, with stored results handed back to the recipe', async () => {
  const { directory, tests: before } = await runOf(dependent, { ...quickly, stopOnStep: 1 });
  expect([before.length, storedRun(directory).status]).toEqual([1, 'interrupted']);
  const { phases, tests } = await resumed(directory);
  expect(phases).toEqual(['2:purge', '2:fill', '2:measure']);
  expect(tests[0]).toEqual(before[0]);
  expect(tests[1].streams[0].workload.rateLimit.perSecond).toBe(testFigures(before[0])['IOPS Total'] / 10);
  expect(storedRun(directory).status).toBe('complete');
});

test('preparation and background load that earlier steps gave a test are given again', async () => {
  const { directory } = await runOf(
    `const { runTime, ...load } = w, asIs = { purge: false, initialize: false, precondition: false };
     await purge(); await initialize(); await precondition({ ...load, steadyState: { roundTime: 0.1 } });
     await background({ description: 'flush', flushEvery: 1 });
     await test({ ...r, ...asIs, description: 'a' });
     await test({ ...r, ...asIs, description: 'b' });`,
    { stopOnStep: 5 },
  );
  const { phases, tests } = await resumed(directory);
  expect([...new Set(phases)].filter((phase) => phase !== '6:ageing')).toEqual([
    '6:purge',
    '6:fill',
    '6:precondition',
    '6:measure',
  ]);
  expect(tests[1]).toMatchObject({ fillPasses: 2, background: ['flush'] });
});

test('a failed test runs again, and the record of its failure is kept', async () => {
  const { directory } = await runOf(dependent, {
    ...quickly,
    target: `${SMALL_SIM},fault=io-error,faultIn=2,faultAt=0.5s`,
  });
  expect((await resumed(directory)).tests.map(({ status }) => status)).toEqual(['complete', 'complete']);
  expect(readdirSync(directory)).toContain('test-0002-b.json.failed');
});

test('a damaged result is set aside and measured again', async () => {
  const { directory } = await runOf(dependent, quickly);
  writeFileSync(join(directory, 'test-0002-b.json'), '{"formatVersion":1,"ord');
  expect((await resumed(directory)).phases).toEqual(['2:purge', '2:fill', '2:measure']);
  expect(readFileSync(join(directory, 'test-0002-b.json.damaged'), 'utf8')).toBe('{"formatVersion":1,"ord');
});

test('a complete run is left alone', async () => {
  const { directory, tests } = await runOf(dependent, quickly);
  expect(await resumed(directory)).toEqual({ phases: [], tests });
});

test('a changed recipe is refused, and passes once restored from run.json', async () => {
  const { directory, recipe } = await runOf(dependent, { ...quickly, stopOnStep: 1 });
  appendFileSync(recipe, '// edited');
  await expect(resume({ directory })).rejects.toThrow(`${recipe} has changed since the run began`);
  writeFileSync(recipe, storedRun(directory).recipe.files[0].text);
  expect((await resumed(directory)).tests).toHaveLength(2);
});

test('a recipe that gives other steps the second time is refused', async () => {
  const body =
    "await test({ ...r, description: String(Math.random()) }); await test({ ...r, description: 'b' });";
  const { directory } = await runOf(body, { ...quickly, stopOnStep: 1 });
  await expect(resume({ directory })).rejects.toThrow('does not give the same steps twice');
});

test('a run that is live is refused', async () => {
  const { directory } = await runOf(dependent, { ...quickly, stopOnStep: 1 });
  const unlock = await lockRun(directory);
  await expect(resume({ directory })).rejects.toThrow('is being run by another process');
  unlock();
});

test('startOnStep passes over earlier tests, and refuses a test that depends on one', async () => {
  const body = "for (const description of 'abcd') await test({ ...r, description });";
  const { tests } = await runOf(body, { ...quickly, startOnStep: 2, stopOnStep: 3 });
  expect(tests.map(({ ordinal, description }) => `${ordinal}${description}`)).toEqual(['2b', '3c']);
  await expect(planOf(dependent, { startOnStep: 2 })).rejects.toThrow('"NaNiops" is not a rate');
  await expect(planOf(body, { startOnStep: 5 })).rejects.toThrow('the last step is 4');
});
