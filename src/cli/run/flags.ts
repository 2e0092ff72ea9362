import type { Argv, Options } from 'yargs';

// Values are checked by src/runner/options.ts, which is too heavy to load for --help.
const text = (describe: string): Options => ({ type: 'string', requiresArg: true, describe });
const flag = (describe: string): Options => ({ type: 'boolean', describe });

const TARGET_FLAGS = {
  target: text('A directory, file, disk, or sim:capacity=4G,op=0.07 (repeat for several)'),
  disks: text('Choose disks by a filter, like "OSDisk:false&BiggestSize"'),
  size: text('Scratch space in a directory (default 1G)'),
  'active-range': text('Percent of the target to use'),
  'partition-size': text("The partition's size, instead of the whole disk"),
  'target-type': text('auto, ssd or hdd'),
  'raw-disk': flag('Test the block range, with no filesystem'),
  filesystem: text('ext4 (default) or xfs; ntfs on Windows'),
  'purge-method': text('nvme-sanitize, nvme-format, nvme-format-crypto, ata-secure-erase or discard'),
  'expect-id': text('Refuse unless the target has this id, as "plan" shows it'),
  experimental: flag('Allow whole disks on Windows'),
};

const METHOD_FLAGS = {
  preparation: text('strict purges and fills before each test; fast only when a test needs another state'),
  purge: flag('--no-purge never erases the drive'),
  initialize: flag('--no-initialize fills only unwritten space that a test reads'),
  precondition: flag('--no-precondition does not wait for steady state'),
  'test-time-override': text('Measure every test for this long, like 30s'),
  'warmup-time-override': text('Warm up every test for this long'),
  'demo-mode': flag('A rehearsal: 1% of the range, 5 s tests, no warm-up'),
  compressibility: text('Percent, for tests that give none'),
  'steady-state': text('written (default), snia, iops, iops_slope, bw or bw_slope'),
  'steady-round-time': text('The shortest round'),
  'steady-max-rounds': text('Give up on steady state after this many rounds'),
  'steady-max-time': text('Give up on steady state after this long'),
  'steady-window': text("For fio's rules: the time that must be steady"),
  'steady-tolerance': text("For fio's rules: like 2%"),
  seed: text('Repeat the offsets of an earlier run'),
};

const ENGINE_FLAGS = {
  'io-generator': text('native (default), fio or diskspd'),
  'io-generator-args': text('More arguments for fio or DiskSpd'),
  'io-backend': text('io_uring, aio, sync, nvme or iocp (default: the best that works)'),
  poll: flag('Poll for completions; the drive needs poll queues'),
  cpus: text('Pin I/O threads to these CPUs, like 0-3,8'),
  'collect-health': flag("--no-collect-health leaves the drive's counters unread"),
  'collect-power': flag('--no-collect-power leaves system power unread'),
  'device-table': text('A file of SMART attributes for drives that we do not know'),
};

const RESULTS_FLAGS = {
  results: text('Where run directories go (default ./results)'),
  'test-id': text("The run directory's name (default: model and time)"),
  'test-id-prefix': text('Put before the test id'),
  'copy-to': text('A folder to copy the finished run to'),
  limits: text('A file of pass or fail limits'),
  'data-sheet': text("A file of the vendor's claims to hold the drive to"),
};

/** These say how a run proceeds, not what it measures, so `resume` takes them too. */
export const CONTROL_FLAGS = {
  yes: { ...flag('Destroy data without asking; the guards still hold'), alias: 'y' },
  'keep-going': flag('Move on to the next test after one fails'),
  'start-on-step': text('Begin at this step, as "plan" numbers them'),
  'stop-on-step': text('Pause after this step'),
  'io-timeout': text('Fail a test when an I/O hangs this long'),
  verbose: flag('Show the whole plan first, and log progress every second'),
};

const GROUPS = {
  'Target:': TARGET_FLAGS,
  'Results:': RESULTS_FLAGS,
  'Control:': CONTROL_FLAGS,
  'Method:': METHOD_FLAGS,
  'Engine:': ENGINE_FLAGS,
};

const NUMERIC = [
  'active-range',
  'compressibility',
  'steady-max-rounds',
  'seed',
  'start-on-step',
  'stop-on-step',
];

export function withRunFlags(parser: Argv): Argv {
  for (const [title, flags] of Object.entries(GROUPS)) parser.options(flags).group(Object.keys(flags), title);
  return parser.positional('recipe', {
    type: 'string',
    describe: 'A .ts, .js, .rcp or .fio file, or a name from "drivescore recipes" (default quick)',
  });
}

function toNumber(value: unknown): unknown {
  const digits = /^\s*(\d+(?:[.,]\d{1,2})?|\d*\.\d+)\s*%?\s*$/.exec(String(value))?.[1];
  return digits === undefined ? value : Number(digits.replace(',', '.'));
}

/** The flags that were given, under the API's names. Of a flag given twice, the last counts, but for `target`. */
export function givenFlags(
  argv: Record<string, unknown>,
  flags: object = Object.assign({}, ...Object.values(GROUPS)),
): Record<string, unknown> {
  const given: Record<string, unknown> = {};
  for (const name of Object.keys(flags)) {
    const value = name === 'target' ? argv[name] : [argv[name]].flat().at(-1);
    if (value === undefined || name === 'verbose') continue;
    given[name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())] = NUMERIC.includes(name)
      ? toNumber(value)
      : value;
  }
  return given;
}
