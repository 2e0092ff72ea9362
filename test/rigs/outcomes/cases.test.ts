// Ways in which a drive once passed, or won, without having earned it.
import { renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { resume } from '../../../src/index.js';
import { drivescore } from '../../support/cli.js';
import { driveAt, report, savedFile } from '../../support/cohorts.js';
import { junitSuites } from '../../support/outcomes.js';
import { runOf, storedRun, storedTests } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const sim = (settings) => ({ target: `sim:${settings},capacity=128M` });
const deep = 'queueDepth: 32, runTime: 20';
const verified = `...r, ${deep}, writePercentage: 50, verify: true`;
const outcomes = (reported) => reported.outcomes.map(({ outcome }) => outcome);
const kinds = ({ tables }) => tables.Warnings.map(({ Kind }) => Kind);

const threeTests = (limited) => `
  await test({ ...w, ${deep}, description: 'Writes', limits: ${limited} ? { 'IOPS Total': { min: 500 } } : undefined });
  await test({ ...r, ${deep}, description: 'Reads', limits: ${limited} ? { 'IOPS Total': { min: 500 } } : undefined });
  await test({ ...r, ${deep}, description: 'Large', blockSize: '128K', limits: ${limited} ? { 'MB/sec Total': { min: 5 } } : undefined });`;

test('a drive that returned corrupt data fails, also once a resume has run the test cleanly', async () => {
  const body = `await test({ ...r, ${deep}, description: 'Reads' }); await test({ ${verified}, description: 'Checked' });`;
  const faulty = await runOf(body, sim('write-intensive,fault=verify-corrupt,faultIn=2,faultAt=5'));
  expect(await resume({ directory: faulty.directory })).toMatchObject({ outcome: 'fail', failures: [] });
  const sound = await runOf(body, sim('qlc'));
  const reported = await report([faulty.directory, sound.directory], { formats: ['xml'] });
  expect(outcomes(reported)).toEqual(['fail', 'unchecked']);
  expect(reported.outcomes[0].reasons).toEqual([
    'In an earlier attempt at "Checked", the drive returned corrupt data.',
  ]);
  expect(reported.tables.Summary.find(({ Outcome }) => Outcome === 'fail').Rank).not.toBe(1);
  expect(junitSuites(reported.paths.xml).map(({ clean }) => clean)).toEqual([false, true]);
});

test('a fault in a discarded test fails the run', async () => {
  const { directory } = await runOf(
    `await test({ ${verified}, description: 'Burn-in', discardResults: true });
     await test({ ...r, ${deep}, description: 'Reads', limits: { 'IOPS Total': { min: 100 } } });`,
    { ...sim('write-intensive,fault=verify-corrupt,faultIn=1,faultAt=5'), keepGoing: true },
  );
  const { exitCode, stdout } = await drivescore(['report', directory]);
  expect([exitCode, stdout]).toEqual([
    3,
    expect.stringContaining('In "Burn-in", the drive returned corrupt data.'),
  ]);
});

test('a fault in a step that is no test outlasts a resume, and a command that later succeeds does not', async () => {
  const limited = `await test({ ...r, description: 'a', purge: false, initialize: false, limits: { 'IOPS Total': { min: 1 } } });`;
  const filled = await runOf(`await initialize(); ${limited}`, sim('qlc,fault=io-error,faultIn=fill'));
  await resume({ directory: filled.directory, startOnStep: 2 }).catch(() => undefined);
  expect((await report([filled.directory])).outcomes[0].reasons).toContain(
    'In step 1, the drive gave an I/O error.',
  );

  const failsOnce = `const fs = require('fs'), mark = process.env.DRIVESCORE_RESULTS + '/mark'; if (!fs.existsSync(mark)) { fs.writeFileSync(mark, ''); process.exit(1); }`;
  const body = `await exec([process.execPath, '-e', ${JSON.stringify(failsOnce)}]); ${limited}`;
  const [stopped, wentOn] = [
    await runOf(body, sim('qlc')),
    await runOf(body, { ...sim('qlc'), keepGoing: true }),
  ];
  expect(await resume({ directory: stopped.directory })).toMatchObject({
    outcome: 'pass',
    summary: expect.stringContaining('An earlier attempt failed: step 1'),
  });
  expect(await resume({ directory: wentOn.directory })).toMatchObject({
    outcome: 'incomplete',
    limitsMissed: true,
  });
});

test("one recipe's limits hold for the run of another that has the same tests", async () => {
  const runs = [
    await runOf(threeTests(true), sim('read-intensive')),
    await runOf(threeTests(false), sim('qlc')),
  ];
  const reported = await report(runs.map(({ directory }) => directory));
  expect(outcomes(reported)).toEqual(['fail', 'fail']);
  expect(reported.tables.Limits).toHaveLength(6);
});

test('a run that starts on a later step is incomplete, until the rest is run', async () => {
  const { outcome, directory } = await runOf(threeTests(true), { ...sim('read-intensive'), startOnStep: 2 });
  expect(outcome).toMatchObject({
    outcome: 'incomplete',
    reasons: ['"Writes" has no result.', '1 of 3 limits not judged.'],
    limitsMissed: true,
  });
  expect((await resume({ directory, startOnStep: 1 })).reasons).toEqual(['1 of 3 limits missed.']);
});

test.each([
  ['--active-range was 100 and 50', '', { activeRange: 50 }],
  ['writeThrough was false and true', 'writeThrough: true', {}],
])('drives are not tested alike where %s', async (difference, option, flags) => {
  const body = (extra) => `await test({ ...w, ${deep}, description: 'Writes', ${extra} });`;
  const runs = [
    await runOf(body(''), sim('mixed-use')),
    await runOf(body(option), { ...sim('read-intensive'), ...flags }),
  ];
  const { tables, summary } = await report(runs.map(({ directory }) => directory));
  expect(tables.Warnings.find(({ Kind }) => Kind === 'mixed-workloads')).toEqual(
    expect.toSatisfy((row) => Object.values(row).join().includes(`workloads: ${difference}.`)),
  );
  expect(summary).toContain('not tested alike');
});

test('other capacities, seeds and CPUs are no alarm, and nor is a load that is sized by capacity', async () => {
  const body = `await test({ ...w, description: 'a', size: '50%', ioSize: target.capacityBytes / 64, rateLimit: target.capacityBytes / 2 ** 20 + 'iops' });`;
  const runs = [await runOf(body), await runOf(body, { target: 'sim:capacity=128M', seed: 2, cpus: '0' })];
  expect(kinds(await report(runs.map(({ directory }) => directory)))).not.toContain('mixed-workloads');
});

test('a paced stream delivers a rate that the drive can sustain, and else its latency is not judged', async () => {
  const paced = (iops) =>
    `await test({ ...w, description: '${iops}', queueDepth: 1, runTime: '1h', rateLimit: '${iops}iops', limits: { p95: { max: '1s' } } });`;
  const { directory } = await runOf(paced(90) + paced(200), { target: 'sim:read-intensive' });
  const { rows, tables, outcomes: runs } = await report([directory]);
  expect(rows[0]).toMatchObject({ 'Requested Rate (IOPS)': 90, 'IOPS Total': expect.closeTo(90, 0) });
  expect(rows.map(({ Warnings }) => Warnings.includes('rate-not-reached'))).toEqual([false, true]);
  expect(tables.Limits.map(({ Result }) => Result)).toEqual(['pass', 'not judged']);
  expect(runs[0].outcome).toBe('incomplete');
});

test.each([
  ['2MB/s', true],
  ['20KB/s', false],
])('a background load of %s that falls short is named: %s', async (rate, short) => {
  const { outcome } = await runOf(
    `const { runTime, ...load } = w;
     await background({ description: 'Beside', load: { ...load, queueDepth: 1, rateLimit: '${rate}' } });
     await test({ ...r, description: 'Reads', queueDepth: 1, runTime: 60 });`,
    sim('qlc'),
  );
  expect(
    /rate was not reached: [\d.]+ of 2 MB\/s, by the background load "Beside"/.test(outcome.summary),
  ).toBe(short);
  expect(outcome.summary.includes('rate was not reached')).toBe(short);
});

test.each([
  ['a rule that counts only time', '', { target: 'sim:op=0.28,speed=0.001', steadyState: 'snia' }],
  ['a skewed load', "distribution: 'zoned:99/10:1/90'", { target: 'sim:op=0.28,speed=0.002,capacity=512M' }],
])("%s does not call a fresh drive's figures steady", async (_, option, flags) => {
  const { directory } = await runOf(
    `await test({ ...w, description: 'a', queueDepth: 32, runTime: 60, ${option} });`,
    flags,
  );
  const [row] = (await report([directory])).rows;
  expect(row['Drive Write Amplification'] > 2 || row.Warnings.includes('not-steady')).toBe(true);
});

test.each([[[]], [['-o', 'out.json']]])(
  'a mistyped last run is refused with the right name, also with %j',
  async (flags) => {
    const cwd = scratchDirectory();
    for (const [name, iops] of [
      ['A', 900],
      ['B', 10],
    ])
      driveAt(name, { one: iops }, { directory: join(cwd, 'results', name) });
    const limits = savedFile('limits.yaml', 'IOPS Total: { min: 100 }');
    const { exitCode, stderr } = await drivescore(
      ['report', 'results/A', 'results/b', '--limits', limits, ...flags],
      { cwd },
    );
    expect([exitCode, stderr]).toEqual([
      2,
      expect.stringContaining('no such run as results/b. Did you mean results/B?'),
    ]);
  },
);

test('a paused run goes on with the text that a shipped recipe had when it began', async () => {
  const installation = join(scratchDirectory(), 'drivescore');
  const body = `await test({ ...r, description: 'old one' }); await test({ ...r, description: 'old two' });`;
  const { directory, recipe } = await runOf(body, { stopOnStep: 1 });
  // As if it had been the `quick` of an installation that an upgrade has since removed.
  const record = storedRun(directory);
  record.recipe.path = record.recipe.files[0].path = join(installation, 'recipes', 'quick.ts');
  writeFileSync(join(directory, 'run.json'), JSON.stringify(record));
  renameSync(recipe, join(dirname(recipe), 'gone'));
  await resume({ directory });
  expect(storedTests(directory).map(({ description }) => description)).toEqual(['old one', 'old two']);
});
