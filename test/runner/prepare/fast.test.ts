import { expect, test } from 'vitest';
import { plan, resume } from '../../../src/index.js';
import { expectWithin } from '../../support/closeness.js';
import { report } from '../../support/cohorts.js';
import { phaseLog, runOf } from '../../support/recipes.js';

const target = 'sim:mixed-use,capacity=64M';
const BODY = `await matrix({ accessPatterns: ['random'], writePercentages: [100, 0, 30], blockSizes: ['4K'], queueDepths: [32, 1], runTime: '5m' });`;
const stepsWith = (phases, name) =>
  phases.filter((each) => each.endsWith(`:${name}`)).map((each) => parseInt(each));

test('fast prepares once for each state, and gives the figures of strict in the order of the recipe', async () => {
  const [strict, fast] = [await runOf(BODY, { target }), await runOf(BODY, { target, preparation: 'fast' })];
  expect(['purge', 'one-pass', 'fill'].map((name) => stepsWith(fast.phases, name))).toEqual([
    [1, 5],
    [1],
    [5],
  ]);
  const [long, short] = [(await report([strict.directory])).rows, (await report([fast.directory])).rows];
  expect(short.map((row) => row['Test Description'])).toEqual(long.map((row) => row['Test Description']));
  for (const [index, row] of short.entries()) {
    expect([long[index].Preparation, row.Preparation, row['Steady State']]).toEqual([
      'strict',
      'fast',
      'steady',
    ]);
    expectWithin(row['IOPS Total'], long[index]['IOPS Total'], 0.03);
  }
});

test('resume prepares again, since it cannot know the state', async () => {
  const { directory } = await runOf(BODY, { target, preparation: 'fast', stopOnStep: 2 });
  const { phases, onEvent } = phaseLog();
  await resume({ directory }, { onEvent });
  expect(phases.slice(0, 2)).toEqual(['3:purge', '3:one-pass']);
});

test('turkey on a drive that turns over like one of 15 TB takes under 25 days', async () => {
  const slow = 'sim:capacity=256G,read=110MB/s,write=70MB/s,iops=16000';
  const days = (await plan({ recipe: 'turkey', target: slow, preparation: 'fast' })).seconds / 86_400;
  expect(days).toSatisfy((value) => value > 11.5 && value < 25);
});

test('a test that is shorter than the cycle in which the drive collects says when its WAF is not the steady one', async () => {
  const tests = (runTime) =>
    `await matrix({ accessPatterns: ['sequential'], writePercentages: [30], blockSizes: ['8K'], queueDepths: [64, 16, 4, 2, 1], warmupTime: 0, runTime: ${runTime} });`;
  async function rowsOf(runTime) {
    const options = { target: `${target},collector=oldest,speed=0.02`, preparation: 'fast' };
    return (await report([(await runOf(tests(runTime), options)).directory])).rows;
  }
  const [brief, long] = [await rowsOf(5), await rowsOf(20_000)];
  const warned = (row) => /waf-differs/.test(row.Warnings);
  const truth = long[0]['Drive Write Amplification'];
  const far = brief.filter((row) => Math.abs(row['Drive Write Amplification'] / truth - 1) > 0.1);
  expect(far.length).toBeGreaterThan(0);
  expect([far.every(warned), long.some(warned)]).toEqual([true, false]);
});
