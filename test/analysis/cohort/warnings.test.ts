import { expect, test } from 'vitest';
import { drive, measured, report } from '../../support/cohorts.js';

const unsteady = {
  rule: 'snia',
  verdict: 'not-steady',
  reason: 'out of rounds',
  seconds: 9,
  roundEndSeconds: [],
  streams: [],
};

test.each([
  [null, {}, {}],
  ['not-steady', {}, { steadyState: unsteady }],
  ['depth-not-reached', { queueDepth: 32, latencyMs: 1 }, {}],
  [null, { queueDepth: 32, latencyMs: 1, rateLimit: { unit: 'ios', perSecond: 10_000 } }, {}],
  ['cpu-bound', { facts: { busiestThreadCpu: 0.99 } }, {}],
  ['few-samples', { iops: 9999 }, {}],
  ['not-direct', { direct: false }, {}],
  ['warmup-differs', {}, { warmup: { seconds: 1, ios: 12_000, bytes: 1 } }],
  ['not-placed', { placement: 1 }, { placement: { placed: false } }],
  ['weaker-purge', {}, { purge: { method: 'discard', weakerBecause: 'it is frozen' } }],
  ['replay-lag', { facts: { lag: { meanSeconds: 0.5, maxSeconds: 2 } } }, {}],
  ['simulated', {}, { generator: { name: 'simulator' } }],
])('%s stands beside a test of %j with %j', async (kind, load, facts) => {
  const { rows, tables } = await report([drive('A', [measured('one', load, facts)])]);
  expect(rows[0].Warnings).toBe(kind);
  expect(tables.Warnings.map(({ Kind }) => Kind)).toEqual(kind ? [kind] : []);
});

test.each([
  ['discard and nvme-format', {}, { purge: { method: 'discard' } }],
  ['fio and native', {}, { generator: { name: 'fio' } }],
  ['4 KiB and 8 KiB', { blockSizeBytes: 8192 }, {}],
])('a cohort that mixes %s is warned of on both drives', async (detail, load, facts) => {
  const usual = { purge: { method: 'nvme-format' }, generator: { name: 'native' } };
  const { rows, summary } = await report([
    drive('A', [measured('one', {}, usual)]),
    drive('B', [measured('one', load, { ...usual, ...facts })]),
  ]);
  expect(rows.map(({ Notes }) => Notes)).toEqual(Array(2).fill(expect.stringContaining(detail)));
  expect(summary).toContain(`${detail}. On A and B.`);
});

test("a stream's warning stands on its own row and on Total", async () => {
  const streams = [{ name: 'calm' }, { name: 'busy', facts: { busiestThreadCpu: 1 } }];
  const { rows } = await report([drive('A', [measured('one', streams)])]);
  expect(rows.map(({ Target, Warnings }) => [Target, Warnings])).toEqual([
    ['Total', 'cpu-bound'],
    ['calm', null],
    ['busy', 'cpu-bound'],
  ]);
});

test('a winner that was not steady is not recommended without a word about it', async () => {
  const { summary, scores } = await report([
    drive('Fresh', [measured('one', { iops: 30_000 }, { steadyState: unsteady })]),
    drive('Aged', [measured('one')]),
  ]);
  expect(summary).toContain('Fresh was not steady in 1 test');
  expect(scores('Verdict').Fresh).toBe('Best overall. Not steady in 1 test.');
});
