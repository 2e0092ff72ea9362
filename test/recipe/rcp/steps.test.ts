import { describe, expect, test } from 'vitest';
import { hasTools } from '../../support/needs.js';
import { READS, recordRcp } from '../../support/perl-recipe.js';

describe.skipIf(!hasTools('perl'))('the steps of a .rcp recipe', () => {
  test("a test takes StorScore's keys, and is write-through", async () => {
    const { steps } = await recordRcp(`
      test( description => "Mix ", write_percentage => '30', access_pattern => 'Random', block_size => '8k',
            queue_depth => 32, warmup_time => 60, run_time => 3600 / 7200, compressibility => 50,
            percent_used => '88,89', purge => 0, initialize => 1, precondition => '', discard_results => 1 );`);
    expect(steps).toMatchObject([
      { description: 'Mix', warmupSeconds: 60, runSeconds: 0.5, percentUsed: 88.89, discardResults: true },
    ]);
    expect(steps[0]).toMatchObject({ purge: false, initialize: undefined, precondition: false });
    expect(steps[0].streams[0].workload).toMatchObject({
      writePercentage: 30,
      accessPattern: 'random',
      blockSizeBytes: 8192,
      queueDepth: 32,
      compressibility: 50,
      writeThrough: true,
    });
  });

  test("the other steps keep their order, and preparation takes a test's arguments", async () => {
    const { steps } = await recordRcp(`my %w = ( ${READS}, description => 'x', percent_used => 50 );
      purge(); initialize( %w ); precondition( %w );
      idle( 1.5 );
      fg_exec( description => 'trace', command => 'tool -d ' . $self->output_dir );
      bg_exec( description => 'poll', command => 'poll forever' );
      bg_killall();`);
    expect(steps).toMatchObject([
      { kind: 'purge', at: 'a.rcp:2' },
      { kind: 'initialize', percentUsed: 50 },
      { kind: 'precondition', percentUsed: 50, streams: [{ workload: { blockSizeBytes: 4096 } }] },
      { kind: 'idle', seconds: 1.5, at: 'a.rcp:3' },
      { kind: 'exec', description: 'trace', command: 'tool -d /results/run' },
      { kind: 'background', task: { kind: 'command', command: 'poll forever' } },
      { kind: 'stopBackground' },
    ]);
  });

  test('a recipe sees the target and the command line', async () => {
    const { steps } = await recordRcp(
      `test( ${READS}, description => join '|', $target->is_ssd, $target->is_hdd, $target->model, $target->volume,
             $cmd_line->raw_disk, $cmd_line->test_time_override, $cmd_line->test_id // 'none', sort by_human qw( 1M 512 64K ) );`,
      { options: { rawDisk: true, testTimeOverride: 5 } },
    );
    expect(steps[0].description).toBe('1|0|Example SSD|/mnt/drive under test|1|5|none|512|64K|1M');
  });

  test("do_matrix has StorScore's names and order, at the caller's line", async () => {
    const { steps } = await recordRcp(`include 'matrix.rpm';
      do_matrix( access_patterns => [qw( random sequential )], write_percentages => [ 0, 30 ], block_sizes => [qw( 8K 1M )], queue_depths => [ 4, 16 ], run_time => 9 );`);
    const names = steps.map(({ description }) => description);
    expect(names).toHaveLength(16);
    expect([names[0], names[1], names[2], names[4], names[15]]).toEqual([
      '70-reads-30-writes-1M-sequential-QD16',
      '70-reads-30-writes-1M-sequential-QD4',
      '100-reads-0-writes-1M-sequential-QD16',
      '70-reads-30-writes-8K-sequential-QD16',
      '100-reads-0-writes-8K-random-QD4',
    ]);
    expect(steps[0]).toMatchObject({ at: 'a.rcp:2', runSeconds: 9, warmupSeconds: 0 });
  });

  test('do_stress_tests fills its hours on a hard disk, and spares an SSD', async () => {
    const source = `include 'stress.rpm';\ndo_stress_tests( 2 );`;
    const { steps } = await recordRcp(source, { target: { isSsd: false, isHdd: true } });
    expect(steps.map(({ runSeconds }) => runSeconds)).toEqual(Array(16).fill(450));
    expect(steps[0]).toMatchObject({ description: '100-reads-0-writes-4K-random-QD32-iter1', purge: false });
    expect(await recordRcp(source)).toMatchObject({
      steps: [],
      warnings: [expect.stringMatching(/^a.rcp:2: .*--target-type hdd/)],
    });
  });

  test.each([
    [
      `test( ${READS}, description => 'x', queue_dept => 2 );`,
      /a\.rcp:2: test\(\) has no key "queue_dept"\. Did you mean "queue_depth"\?/,
    ],
    [`test( ${READS}, description => 'x', blockSize => 2 );`, /Did you mean "block_size"/],
    [
      `test( ${READS}, description => 'x', queue_depth => 0 );`,
      /a\.rcp:2: queue_depth must be a whole number/,
    ],
    [
      `test( ${READS}, description => 'x', block_size => 'blockSize' );`,
      /block_size: "blockSize" is not a size/,
    ],
    [`test( ${READS}, description => 'x', run_time => undef );`, /run_time is missing/],
    [`test( ${READS}, description => 'x', warmup_time => 0,5 );`, /a decimal needs a point/],
    [`test( ${READS}, description => 'x', purge => 'no' );`, /purge is "no"\. Write 1 or 0/],
    [`test( ${READS}, description => ['x'] );`, /description is a reference/],
    [`eval { test( description => 'x' ) }; purge();`, /a\.rcp:2: write_percentage, .* are missing/],
    [`include 'matrix.rpm'; do_matrix( run_time => 1 );`, /a\.rcp:2: do_matrix needs access_patterns/],
    [`idle();`, /idle\(\) takes a number/],
  ])('%s is refused in its own words', async (line, message) => {
    await expect(recordRcp(`# first line\n${line}`)).rejects.toThrow(message);
  });
});

describe.skipIf(!hasTools('perl'))("StorScore's background scripts", () => {
  const started = (command) => `bg_exec( description => 'bg', command => ${command} );`;
  const BESIDE_BASELINE = `my %baseline = test( ${READS}, description => 'baseline' );
    my $rate = int( 0.05 * ( $baseline{'MB/sec Total'} // 0 ) * 1000 );
    ${started('"write_forever.cmd -b256K -r -g$rate " . $target->file_name')}
    test( ${READS}, description => 'disturbed' );
    bg_killall();
    test( ${READS}, description => 'later' );`;

  test("a writer's rate is a share of the baseline", async () => {
    const { steps } = await recordRcp(BESIDE_BASELINE);
    expect(steps[1].task.stream.workload).toMatchObject({
      writePercentage: 100,
      accessPattern: 'random',
      blockSizeBytes: 262_144,
      queueDepth: 2,
      writeThrough: true,
      rateLimit: { unit: 'bytes', perSecond: 10e6 },
    });
  });

  test('depth and rate are per thread, as in DiskSpd', async () => {
    const { steps } = await recordRcp(
      started(`'bin\\write_forever.cmd -t2 -o4 -g50i "' . $target->file_name . '"'`),
    );
    expect(steps[0].task.stream.workload).toMatchObject({
      accessPattern: 'sequential',
      queueDepth: 8,
      rateLimit: { unit: 'ios', perSecond: 100 },
    });
  });

  test('a writer with no baseline refuses the plan, unless its test is passed over too', async () => {
    const from = (first) => ({ rowOf: (_, number) => (number < first ? {} : { 'MB/sec Total': 200 }) });
    await expect(recordRcp(BESIDE_BASELINE, from(2))).rejects.toThrow(/a\.rcp:3: write_forever\.cmd has -g0/);
    const { steps } = await recordRcp(BESIDE_BASELINE, from(4));
    expect(steps.map(({ kind }) => kind)).toEqual(['test', 'idle', 'test', 'stopBackground', 'test']);
    expect(steps.map(({ discardResults }) => discardResults)).toEqual([
      false,
      undefined,
      true,
      undefined,
      false,
    ]);
  });

  test('the loops flush or poll every 5 s', async () => {
    const { steps } = await recordRcp(
      [`'sync_loop.cmd E'`, `'smart_loop.cmd ' . $target->physical_drive`, `'WMI_LOOP.CMD'`]
        .map(started)
        .join('\n'),
    );
    expect(steps.map(({ task }) => task)).toEqual(
      ['flush', 'health', 'health'].map((kind) => ({ kind, everySeconds: 5 })),
    );
  });

  test.each([
    [started(`'write_forever.cmd -b4K other.dat'`), /writes nowhere else/],
    [started(`'write_forever.cmd other.dat ' . $target->file_name`), /cannot take other\.dat/],
    [`fg_exec( command => 'sync_loop.cmd E' );`, /never ends/],
  ])('%s is refused', async (source, message) => {
    await expect(recordRcp(source)).rejects.toThrow(message);
  });
});
