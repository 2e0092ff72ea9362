import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resume } from '../../../src/index.js';
import { report } from '../../support/cohorts.js';
import { runOf, storedRun, storedTests } from '../../support/recipes.js';

const SLOW = 'sim:capacity=64M,op=0.28,speed=0.005';
const writes = (runTime, more = '') =>
  `await test({ ...w, description: '${runTime}', queueDepth: 16, runTime: '${runTime}', ${more} });`;

test('media errors fail a run whose figures meet their limits, and name the counter and the test', async () => {
  const limits = "limits: { 'IOPS Total': { min: 1 } }";
  const { directory } = await runOf(writes('10s', limits) + writes('20s', limits), {
    target: `${SLOW},fault=media-errors,faultIn=2,faultAt=3`,
  });
  const { outcomes, limitsMissed } = await report([directory]);
  expect(outcomes).toMatchObject([
    { outcome: 'fail', reasons: [expect.stringMatching(/"20s".*media errors rose from 0 to 12/)] },
  ]);
  expect(limitsMissed).toBe(true);
});

test('a run that is resumed before any test finished is held to the health that it began with', async () => {
  const { directory } = await runOf(`await idle(1);${writes('10s')}`, { target: SLOW, stopOnStep: 1 });
  const run = storedRun(directory);
  // A simulated drive is new at each resume, so it is the first reading that must differ.
  run.health.sparePercent += 5;
  writeFileSync(join(directory, 'run.json'), JSON.stringify(run));
  await resume({ directory });
  expect(storedTests(directory)[0].warnings).toContainEqual({
    kind: 'health-changed',
    detail: expect.stringContaining('spare fell'),
  });
});

test.each([
  ['lagging', true],
  ['lagging-nand', true],
  ['lagging', false],
  ['lagging-nand', false],
])(
  'counters=%s, preconditioned %s: a WAF is close, or its range holds the truth, or there is none',
  async (counters, precondition) => {
    const body = ['1m', '5m', '11m', '15m', '25m', '1h'].map((time) => writes(time)).join('\n');
    const rowsOf = async (kind) =>
      (await report([(await runOf(body, { target: `${SLOW},counters=${kind}`, precondition })).directory]))
        .rows;
    const [exact, lagging] = [await rowsOf('exact'), await rowsOf(counters)];
    for (const [index, row] of lagging.entries()) {
      const [truth, value] = [exact[index], row].map((each) => each['Drive Write Amplification']);
      const inRange =
        row['Drive Write Amplification Low'] <= truth && truth <= row['Drive Write Amplification High'];
      expect(value === null || Math.abs(value / truth - 1) < 0.05 || inRange, `${value} for ${truth}`).toBe(
        true,
      );
    }
    expect(lagging[0]['Drive Write Amplification']).toBeNull();
    expect(lagging[0].Warnings).toContain('waf-unavailable');
    expect(lagging.at(-1)['Drive Write Amplification']).toBeGreaterThan(1);
  },
);
