import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drive, driveAt, measured, report } from '../../support/cohorts.js';

const limits = { 'IOPS Total': { min: 10 } };
const good = (description = 'one', load = {}, facts = {}) =>
  measured(description, load, { limits, ...facts });
const failed = (cause) => ({
  ...good(),
  ordinal: 1,
  status: 'failed',
  failure: { cause, message: 'On /dev/secret.', phase: 'measure' },
});
const judged = async (directory) => (await report([directory])).outcomes[0];

function afterAttempt(text) {
  const directory = drive('A', [good()]);
  writeFileSync(join(directory, 'test-0001-one.json.failed'), text);
  return directory;
}

test.each([
  ['fail', JSON.stringify(failed('hung-io'))],
  ['fail', '{"cut sh'],
  ['pass', JSON.stringify(failed('disk-full'))],
])('an earlier attempt that the first release set aside is reported, and gives %s', async (outcome, text) => {
  const { outcomes, tables } = await report([afterAttempt(text)]);
  expect([outcomes[0].outcome, tables.Warnings[0].Kind]).toEqual([outcome, 'earlier-failure']);
});

test('a run of the first release that left out its first test is incomplete', async () => {
  const directory = drive('A', [good('one'), good('two')], { drivescoreVersion: '1.0.0', plannedTests: 1 });
  rmSync(join(directory, 'test-0001-one.json'));
  expect(await judged(directory)).toMatchObject({
    outcome: 'incomplete',
    reasons: ['"Test 1" has no result.'],
  });
});

test.each([
  ['fail', 'worse health', { healthDamage: ['media errors rose from 0 to 3'] }],
  ['fail', 'worse health in a discarded test', { discarded: true, healthDamage: ['a block was retired'] }],
  ['fail', "a discarded test's missed limit", { discarded: true, limits: { 'IOPS Total': { min: 1e9 } } }],
  ['incomplete', 'a skipped test without limits', { status: 'skipped', limits: undefined }],
  ['incomplete', "a test that failed by the host's doing", failed('worker-died')],
])('the outcome is %s after %s', async (outcome, _, facts) => {
  expect((await judged(drive('A', [good('first'), good('one', {}, facts)]))).outcome).toBe(outcome);
});

test('a run without a limit, beside one that has some, closes the gate', async () => {
  const { outcomes, limitsMissed } = await report([drive('A', [good()]), driveAt('B', { other: 50 })]);
  expect([outcomes.map(({ outcome }) => outcome), limitsMissed]).toEqual([['pass', 'unchecked'], true]);
});

test('names that differ only in case are one test', async () => {
  const { tables } = await report([
    drive('A', [good('4k Random Reads')]),
    driveAt('B', { '4K Random Reads': 10_000 }),
  ]);
  expect([tables.Warnings, tables.Limits.map(({ Result }) => Result)]).toEqual([[], ['pass', 'pass']]);
});

test('a pass on a figure that is not steady, or of few I/Os, says so in a cohort too', async () => {
  const steadyState = { rule: 'snia', verdict: 'not-steady', seconds: 9, roundEndSeconds: [], streams: [] };
  const { summary } = await report([
    drive('A', [good('one', {}, { steadyState })]),
    drive('B', [good('one', { iops: 20, seconds: 2 })]),
  ]);
  expect(summary).toMatch(/PASS A, one: .*Steady state was not reached/);
  expect(summary).toMatch(/PASS B, one: .*Too few I\/Os/);
});

test('a near miss is shown with the digits that make it one', async () => {
  const { summary } = await report([drive('A', [good('one', { perSecond: [...Array(999).fill(10), 9] })])]);
  expect(summary).toContain('at least 10: measured 9.999, outside by 0.01%.');
});

test.each([
  [true, { iops: 94 }],
  [false, { iops: 95 }],
  [false, { iops: 90, seconds: 2, arrivals: 'poisson' }],
  [true, { iops: 94, arrivals: 'poisson' }],
])('rate-not-reached is %s for %j of 100 IOPS', async (short, load) => {
  const { rows } = await report([
    drive('A', [measured('one', { rateLimit: { unit: 'ios', perSecond: 100 }, ...load })]),
  ]);
  expect(rows[0].Warnings.includes('rate-not-reached')).toBe(short);
});

test('a write-amplification pair whose streams kept other proportions says so', async () => {
  const logs = (hotIops, placed) =>
    [hotIops, 1000].map((iops, index) => ({
      name: `log ${index}`,
      iops,
      writePercentage: 100,
      placement: placed ? index + 1 : undefined,
    }));
  const pair = (hotIops) => [
    measured('plain', logs(4000, false)),
    measured('tagged', logs(hotIops, true), { placement: { placed: true } }),
  ];
  expect((await report([drive('A', pair(9000))])).summary).toContain(
    '"log 0" had 90.0% of the writes against 80.0%',
  );
  expect((await report([drive('A', pair(4000))])).summary).not.toContain('same load');
});

test('a sanitized report keeps the outcomes, and none of the names in their reasons', async () => {
  const secretly = (command) => ({ settings: { stepsBefore: [{ kind: 'exec', command }] } });
  const plan = [{ ordinal: 2, step: 2, description: 'On Zorblax 9', limits }];
  const burnIn = { ...failed('io-error'), description: 'Zorblax 9 burn-in', discarded: true };
  const inputs = [
    drive('Zorblax 9', [good('one', {}, secretly('tune secret-a'))], {
      plan,
      stepFailures: [{ step: 1, message: 'secret' }],
    }),
    drive('Other', [good('one', {}, secretly('tune secret-b')), burnIn]),
  ];
  const { outcomes, paths, summary } = await report(inputs, {
    sanitize: true,
    formats: ['xml', 'jsonl', 'html'],
  });
  expect(outcomes.map(({ outcome }) => outcome)).toEqual(['incomplete', 'fail']);
  expect(summary).toContain('command was variant 1 and variant 2');
  for (const path of Object.values(paths)) expect(readFileSync(path, 'utf8')).not.toMatch(/zorblax|secret/i);
});
