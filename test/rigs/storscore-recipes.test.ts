import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { plan, run } from '../../src/index.js';
import { expectWithin } from '../support/closeness.js';
import { writtenBlocks } from '../support/generator-loads.js';
import { lab } from '../support/lab.js';
import { hasTools } from '../support/needs.js';
import { storedTests } from '../support/recipes.js';
import { scratchDirectory } from '../support/scratch.js';

describe.skipIf(!hasTools('perl'))("StorScore's command line and a .rcp file", () => {
  test('a multi-target recipe that lacks a comma gives Total and two stream rows', async () => {
    const bench = lab({
      'multi.rcp': `test(
        description => "Two files"
        target_count => 2, xml_profile => "sample.xml", initialize => 0, warmup_time => 5, run_time => 60,
      );`,
    });
    const line =
      '--target=target --recipe=multi.rcp --nopurge --test_time_override=1 --warmup_time_override=0 --size=16M';
    expect((await bench.start(`${line} --pretend`)).stdout).toContain('Two files');
    expect(readdirSync(bench.cwd)).toEqual(['multi.rcp', 'target']);

    const { stderr, rows } = await bench.run(`${line} --results_share=share`);
    expect(stderr).toMatch(/multi.rcp:2: a comma is missing/);
    expect(rows).toMatchObject([
      { Target: 'Total', QD: 4, 'Access Size': 4, 'IOs Total': rows[1]['IOs Read'] + rows[2]['IOs Read'] },
      { Target: 'stream 1', QD: 2 },
      { Target: 'stream 2', QD: 2 },
    ]);
    expect(readdirSync(bench.path('share', 'one'))).toEqual(readdirSync(bench.path('results', 'one')));
  });

  test('a background writer is held to its share of a measured baseline', async () => {
    const bench = lab({
      'target.dat': Buffer.alloc(2 ** 25, 0xa5),
      'impact.rcp': `
        my %reads = ( write_percentage => 0, access_pattern => 'random', block_size => '4K', queue_depth => 1 );
        my %baseline = test( %reads, description => 'alone', run_time => 1 );
        my $share = 20 + int( $baseline{'MB/sec Total'} * 1000 / 100 );
        bg_exec( description => 'writer', command => "write_forever.cmd -b16K -g$share " . $target->file_name );
        test( %reads, description => 'disturbed', run_time => 3 );
        bg_killall();`,
    });
    const { rows } = await bench.run(
      '--target=target.dat --recipe=impact.rcp --noinitialize --noprecondition --noprompt',
    );
    const writtenBytes = 4096 * writtenBlocks(readFileSync(bench.path('target.dat'))).length;
    const allowedBytes = 3 * (rows[0]['MB/sec Total'] * 1e4 + 20_000);
    expect(rows[1]).toMatchObject({ 'Background Processes': 'writer', 'W Mix': 0 });
    expectWithin(writtenBytes, allowedBytes, 0.5);
  });
});

test.each([
  ['four-corners', 4],
  ['corners', 36],
  ['read-write-mix', 12],
  ['targeted', 15],
  ['max-power', 1],
  ['time-series', 84],
  ['stress', 192],
  ['turkey', 255],
  ['transitions', 577],
])('%s plans %i tests', async (recipe, count) => {
  const { steps } = await plan({ recipe, target: 'sim:capacity=4G' });
  expect(steps.filter(({ kind }) => kind === 'test')).toHaveLength(count);
});

test('the targeted tests run to the end in demo mode, each beside its background task', async () => {
  const results = scratchDirectory();
  await run({
    recipe: 'targeted',
    target: 'sim:capacity=1G,speed=0.05',
    demoMode: true,
    results,
    testId: 'a',
  });
  const tests = storedTests(`${results}/a`);
  expect(tests.map(({ status }) => status)).toEqual(Array(15).fill('complete'));
  expect(tests.flatMap(({ background = [] }) => background)).toEqual([
    'SMART Loop',
    'Sync Loop',
    ...Array(3).fill(['5% Injected Writes', '10% Injected Writes']).flat(),
  ]);
});
