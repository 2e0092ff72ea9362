import { expect, test } from 'vitest';
import { translateStorScoreArguments } from '../../src/cli/storscore-flags.js';

const translate = (line) => translateStorScoreArguments(line.split(' '));

test.each([
  [
    '--target=X --recipe=a.rcp --nopurge --test_time_override=5 --pretend',
    'plan a.rcp --target=X --no-purge --test-time-override=5',
  ],
  ['--target X --recipe a.rcp --noprompt --raw_disk --nopretend', 'run a.rcp --target=X --yes --raw-disk'],
  ['-TARGET=X -rec=sub\\a.rcp --demo --noinit', 'run sub/a.rcp --target=X --demo-mode --no-initialize'],
  [
    '--target=X --recipe=a.rcp --nocollect_smart --nocollect_power --nocollect_logman --prompt',
    'run a.rcp --target=X --no-collect-health --no-collect-power',
  ],
  [
    '--target=X --recipe=a.rcp --results_share=/mnt/lab --auto_upload',
    'run a.rcp --target=X --copy-to=/mnt/lab',
  ],
  [
    '--target=X --recipe=a.rcp --partition_bytes_override 4096 --io_generator_args -Sh',
    'run a.rcp --target=X --partition-size=4096 --io-generator-args=-Sh',
  ],
  [
    '--target=X --recipe=a.rcp --test_id run --size 1G --unheard_of',
    'run a.rcp --target=X --test-id=run --size 1G --unheard_of',
  ],
  ['run --target X --recipe=a.rcp --active_range=50', 'run a.rcp --target X --active-range=50'],
  ['run quick --target X --pretend', 'plan quick --target X'],
  ['/?', '--help'],
])('%s becomes %s', (theirs, ours) => {
  expect(translate(theirs)).toEqual({ argv: ours.split(' '), notes: [] });
});

test.each([
  'run quick --target X --no-purge --test-time-override 5 --verbose --compressibility 50 -y',
  'plan --target 2 --json --precond',
  '--target X run quick',
  '--help',
  '--version',
  'report a b out --outlier_method=1',
])('our own "%s" is left alone', (line) => {
  expect(translate(line)).toEqual({ argv: line.split(' '), notes: [] });
});

test.each([
  ['--target=X', 'turkey', /default, turkey, which takes days/],
  ['--target=X --target_type=HDD', 'corners', /default, corners/],
  ['--target=X --recipe=recipes\\rw_mix.rcp', 'recipes/rw_mix.rcp', /--recipe=read-write-mix/],
  ['--target=X --recipe=a.rcp --start_on_step=9', 'a.rcp', /a test and its preparation are one step/],
  ['--target=X --recipe=a.rcp --keep_logman_raw', 'a.rcp', /does nothing/],
  ['--target=X --recipe=a.rcp --auto_upload', 'a.rcp', /--copy-to/],
])('%s runs %s, with a note', (line, recipe, note) => {
  const { argv, notes } = translate(line);
  expect([argv[1], notes]).toEqual([recipe, [expect.stringMatching(note)]]);
});

test.each([
  ['--target=X --io_generator=sqlio', /--io-generator fio or diskspd/],
  ['--target=X --results_share_pass=secret', /^(?!.*secret).*Mount the share/],
  ['--target=X --recipe', /--recipe needs a value/],
])('%s says what to use instead', (line, message) => {
  expect(() => translate(line)).toThrow(message);
});

test.each(['2', 'Z:', '\\\\.\\PHYSICALDRIVE2'])('--target=%s names a disk only on Windows', (target) => {
  const attempt = () => translate(`--target=${target}`).argv.at(-1);
  if (process.platform === 'win32') expect(attempt()).toMatch(/^--target=(Z:|\\\\\.\\PhysicalDrive2)$/i);
  else expect(attempt).toThrow(/drivescore disks/);
});
