import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { offBy } from '../../sim/support.js';
import { commandLineRun } from '../../support/command-line-run.js';
import { writeRecipe } from '../../support/recipes.js';

const TARGET = 'sim:capacity=256M,op=0.28,speed=0.1';

test('every kind of workload runs on the simulator, and shows its mark', async () => {
  const recipe = writeRecipe(`
    for (const [description, options] of Object.entries({
      plain: {},
      skew: { distribution: 'zoned:90/10:10/90' },
      split: { blockSize: '4K/75:64K/25' },
      trim: { writePercentage: 50, trimPercentage: 50 },
      flush: { flushEvery: 8 },
      think: { writePercentage: 0, thinkTime: '1s', burst: 10 },
      poisson: { rateLimit: '200iops', arrivals: 'poisson' },
      verify: { verify: true },
      search: { writePercentage: 0, queueDepth: 128, latencyTarget: { percentile: 99, max: '10ms', probeTime: 2 } },
    })) await test({ description, ...w, queueDepth: 32, runTime: 60, ...options });
    await replay({ description: 'replay', trace: 'two.iolog', enableWrites: true, speed: 2 });`);
  const iolog = [
    'fio version 3 iolog',
    '0 x add',
    '0 x open',
    '0 x read 0 4096',
    '4000000 x write 8192 8192',
  ];
  writeFileSync(join(dirname(recipe), 'two.iolog'), `${iolog.join('\n')}\n`);
  const { totals, tests } = await commandLineRun(recipe, TARGET);
  const streamOf = (name) => tests.find(({ description }) => description === name).streams[0];
  const waf = (name) => totals[name]['Drive Write Amplification'];

  // Greedy collection does worse when hot and cold pages share blocks, and better when half of them are trimmed.
  expect(waf('skew')).toBeGreaterThan(1.1 * waf('plain'));
  expect(waf('trim')).toBeLessThan(0.5 * waf('plain'));
  const { bytes, ios } = streamOf('split').write;
  expect(offBy(bytes / ios, 19 * 1024)).toBeLessThan(0.05);
  expect(offBy(streamOf('flush').write.ios / streamOf('flush').flushes, 8)).toBeLessThan(0.01);
  expect(offBy(totals.think['IOPS Total'], 10)).toBeLessThan(0.05);
  expect(offBy(totals.poisson['IOPS Total'], 200)).toBeLessThan(0.05);
  expect(streamOf('verify').verifiedBytes).toBeGreaterThan(200 * 2 ** 20);
  // At 2,000 IOPS, 10 ms leave room for fewer than 20 I/Os in flight.
  expect(totals.search.QD).toBeLessThan(20);
  expect(offBy(totals.search['IOPS Total'], 2000)).toBeLessThan(0.02);
  expect(totals.search['2-nines Percentile Total']).toBeLessThanOrEqual(10);
  expect(streamOf('replay')).toMatchObject({
    seconds: expect.closeTo(2, 1),
    read: { bytes: 4096 },
    write: { bytes: 8192 },
  });
});

test.each(['verify-stale', 'worker-died'])(
  '%s fails its test with the cause and offset, and the next one runs',
  async (cause) => {
    const recipe = writeRecipe(
      `for (const description of ['one', 'two']) await test({ description, ...w, verify: true, runTime: 3 });`,
    );
    const target = `${TARGET},fault=${cause},faultAt=1`;
    const { tests } = await commandLineRun(recipe, target, ['--keep-going'], { exitCode: 1 });
    expect(tests).toMatchObject([
      { status: 'failed', failure: { cause, offsetBytes: expect.any(Number) } },
      { status: 'complete' },
    ]);
  },
);
