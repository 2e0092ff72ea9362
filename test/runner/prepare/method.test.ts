import { expect, test } from 'vitest';
import { streamFigures, testFigures } from '../../../src/model/results/figures.js';
import { runOf } from '../../support/recipes.js';

const two =
  "await test({ ...r, description: 'a', warmupTime: 0.1 }); await test({ ...r, description: 'b' });";

test('an SSD is purged, filled twice and preconditioned for each test', async () => {
  const { phases, tests } = await runOf(two);
  expect(phases).toEqual([
    ...['1:purge', '1:fill', '1:precondition', '1:warm-up', '1:measure'],
    ...['2:purge', '2:fill', '2:precondition', '2:measure'],
  ]);
  expect(tests).toMatchObject(Array(2).fill({ fillPasses: 2, steadyState: { verdict: 'steady' } }));
});

test('an HDD is purged and filled once, and never preconditioned', async () => {
  const { phases } = await runOf(two, { targetType: 'hdd' });
  expect(phases).toEqual(['1:purge', '1:fill', '1:warm-up', '1:measure', '2:measure']);
});

test('unwritten space is filled before it is read, whatever the flags say, and not before it is written', async () => {
  const body = "await test({ ...w, description: 'a' }); await test({ ...r, description: 'b' });";
  const { tests } = await runOf(body, { initialize: false, precondition: false });
  expect(tests.map(({ fillPasses }) => fillPasses)).toEqual([0, 1]);
});

test('space that a test trimmed is filled again before the next reads it', async () => {
  const body = `await test({ ...r, description: 'a', trimPercentage: 100 });
    await test({ ...r, description: 'b', purge: false, initialize: false });`;
  expect((await runOf(body, { precondition: false })).tests[1].fillPasses).toBe(1);
});

test('a purge and fill made by steps are recorded with the test that follows', async () => {
  const body =
    "await purge(); await initialize(); await test({ ...r, description: 'a', purge: false, initialize: false });";
  const [stored] = (await runOf(body, { precondition: false })).tests;
  expect(stored).toMatchObject({ purge: { method: expect.any(String) }, fillPasses: 2 });
});

test('a result comes back to the recipe, and a background writer stays out of the figures', async () => {
  const { tests } = await runOf(
    `const baseline = await test({ ...r, description: 'baseline' });
     const load = { writePercentage: 100, accessPattern: 'sequential', blockSize: '4K', queueDepth: 2 };
     await background({ description: 'writer', load: { ...load, rateLimit: baseline['MB/sec Total'] * 0.05 + 'MB/s' } });
     await test({ ...r, description: 'disturbed', runTime: 2 });
     await stopBackground();
     await test({ ...r, description: 'calm' });`,
    { precondition: false },
  );
  const [baseline, disturbed, calm] = tests;
  const written = ({ counters }) => counters.after.applicationBytes - counters.before.applicationBytes;
  expect(disturbed.background).toEqual(['writer']);
  expect(testFigures(disturbed)['IOs Write']).toBeUndefined();
  expect(written(disturbed) / 2e6 / testFigures(baseline)['MB/sec Total']).toBeCloseTo(0.05, 2);
  expect([calm.background, written(calm)]).toEqual([undefined, 0]);
});

test('count makes numbered streams with equal shares and their own seeds', async () => {
  const body =
    "await test({ ...r, description: 'a', streams: [{ name: 'log', writePercentage: 100 }, { name: 'index', count: 3 }] });";
  const [{ streams }] = (await runOf(body, { precondition: false })).tests;
  expect(streams.map(({ name }) => name)).toEqual(['log', 'index 1', 'index 2', 'index 3']);
  expect(streams.map(({ rangeBytes }) => rangeBytes)).toEqual(Array(4).fill(2 ** 26));
  expect(new Set(streams.map(({ seed }) => seed)).size).toBe(4);
});

test('missing steady state is recorded and shown', async () => {
  const { tests, outcome } = await runOf(
    "await test({ ...w, description: 'a', steadyState: { maxTime: '0.1s' } });",
  );
  expect(tests[0].steadyState.verdict).toBe('not-steady');
  expect(outcome.summary).toMatch(/steady state was not reached/i);
});

test('preconditioning and warm-up do not use up an ioSize', async () => {
  const body =
    "await test({ ...r, description: 'a', runTime: undefined, warmupTime: 0.1, size: '8M', ioSize: 'range' });";
  expect((await runOf(body)).tests[0].streams[0].read.bytes).toBe(8 * 2 ** 20);
});

test('the latency search finds the deepest queue within the target', async () => {
  const body =
    "await test({ ...r, description: 'a', queueDepth: 256, latencyTarget: { percentile: 99, max: '1ms' } });";
  const [stored] = (await runOf(body, { precondition: false })).tests;
  const depth = stored.streams[0].workload.queueDepth;
  const { probes } = stored.latencySearch;
  const within = probes.filter(({ latencyNs }) => latencyNs <= 1e6);
  expect(probes[0]).toMatchObject({ queueDepth: 256 });
  expect(probes[0].latencyNs).toBeGreaterThan(1e6);
  expect(within.find(({ queueDepth }) => queueDepth === depth).iops).toBe(
    Math.max(...within.map(({ iops }) => iops)),
  );
  expect(testFigures(stored)['2-nines Percentile Total']).toBeLessThan(1.05);
});

test('a latency target that no depth meets is flagged', async () => {
  const body = "await test({ ...r, description: 'a', latencyTarget: { percentile: 99, max: '1us' } });";
  const [stored] = (await runOf(body, { precondition: false })).tests;
  expect(stored.warnings).toMatchObject([{ kind: 'latency-target-missed' }]);
});

test('rounds run until the tracked cell is steady, and report the last five', async () => {
  const { tests } = await runOf(`const { runTime, ...cell } = w;
    await rounds({ description: 'loop', cellTime: 0.5, cells: [
      { ...cell, description: 'writes', track: 'iops' }, { ...cell, description: 'reads', writePercentage: 0 }] });`);
  const [{ steadyState, streams }, reads] = tests;
  const { rounds } = steadyState.streams[0];
  expect([steadyState.verdict, reads.description]).toEqual(['steady', 'reads']);
  expect(rounds.length).toBeGreaterThan(5);
  expect(streams[0].seconds).toBeCloseTo(2.5);
  expect(streamFigures(streams)['IOPS Total']).toBeCloseTo(
    rounds.slice(-5).reduce((sum, iops) => sum + iops) / 5,
  );
});

test('endEarly ends a measurement after so many capacities', async () => {
  const body =
    "await test({ ...w, description: 'a', runTime: '1h', rateLimit: '20MB/s', endEarly: { capacitiesWritten: 2 } });";
  const [{ streams }] = (await runOf(body, { precondition: false, initialize: false })).tests;
  expect(streams[0].write.bytes).toBeGreaterThanOrEqual(2 ** 29);
  expect(streams[0].write.bytes).toBeLessThan(2 ** 29 + 21e6);
});

test('a drive that cannot place is never reported as placed', async () => {
  const body =
    "await test({ ...w, description: 'a', placement: 8 }); await test({ ...w, description: 'b', placement: 9 });";
  const { tests } = await runOf(body, { precondition: false });
  expect(tests.map(({ placement }) => placement.placed)).toEqual([true, false]);
  expect(tests[1].warnings).toEqual([
    { kind: 'not-placed', detail: 'the test uses tag 9, and the drive has 8' },
  ]);
});

test('descriptions that collide as file names stay distinct', async () => {
  const names = ['a/b', 'a b', 'A_B', '../../x', '速い', '遅い'];
  const body = `for (const description of ${JSON.stringify(names)}) await test({ ...w, description, runTime: 0.01 });`;
  const { tests } = await runOf(body, { precondition: false, initialize: false });
  expect(tests.map(({ description }) => description)).toEqual(names);
});
