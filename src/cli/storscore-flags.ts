// StorScore's command line, in our spelling. Every command line passes through here, so it imports little.
import { existsSync } from 'node:fs';
import { InputError } from '../model/errors.js';

const COMMANDS = ['run', 'plan', 'resume', 'report', 'recipes', 'disks', 'vdisk', 'trace', 'fleet'];

const VALUE_FLAGS = [
  ...['target', 'recipe', 'target_type', 'test_id', 'test_id_prefix', 'test_time_override'],
  ...['warmup_time_override', 'io_generator', 'io_generator_args', 'active_range', 'compressibility'],
  ...['partition_bytes_override', 'start_on_step', 'stop_on_step'],
  ...['results_share', 'results_share_user', 'results_share_pass'],
];
const SWITCHES = [
  ...['raw_disk', 'purge', 'initialize', 'precondition', 'prompt', 'pretend', 'verbose', 'demo_mode'],
  ...['collect_smart', 'collect_logman', 'collect_power', 'keep_logman_raw', 'auto_upload'],
];
const SPELLINGS = [...VALUE_FLAGS, ...SWITCHES.flatMap((name) => [name, `no${name}`, `no-${name}`])];

/** Other flags keep their name, with hyphens for underscores. */
const RENAMED: Record<string, string> = {
  partition_bytes_override: 'partition-size',
  results_share: 'copy-to',
  collect_smart: 'collect-health',
};

const SHIPPED_INSTEAD: Record<string, string> = {
  turkey_test: 'turkey',
  corners: 'corners',
  four_corners: 'four-corners',
  rw_mix: 'read-write-mix',
  targeted_tests: 'targeted',
  transitions: 'transitions',
  time_series: 'time-series',
  max_power: 'max-power',
};

interface Flag {
  name: string;
  value: string | boolean;
  /** As it was typed. */
  words: string[];
}

/** Perl's Getopt::Long takes one dash or two, any letter case and, where `abbreviated`, any unique beginning. */
function spellingOf(typed: string, abbreviated: boolean): string | undefined {
  const word = typed.toLowerCase();
  if (SPELLINGS.includes(word)) return word;
  const longer = abbreviated && word.length > 2 ? SPELLINGS.filter((name) => name.startsWith(word)) : [];
  return longer.length === 1 ? longer[0] : undefined;
}

/** StorScore's flags, among the words that are none of its. */
function readFlags(argv: readonly string[], abbreviated: boolean): (Flag | string)[] {
  const items: (Flag | string)[] = [];
  for (let index = 0; index < argv.length; index++) {
    const word = argv[index]!;
    if (word === '--') return [...items, ...argv.slice(index)];
    const [, typed = '', attached] = /^--?([\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    const name = spellingOf(typed, abbreviated);
    if (name === undefined || (attached !== undefined && !VALUE_FLAGS.includes(name))) items.push(word);
    else if (!VALUE_FLAGS.includes(name))
      items.push({ name: name.replace(/^no-?/, ''), value: !name.startsWith('no'), words: [word] });
    else if (attached !== undefined) items.push({ name, value: attached, words: [word] });
    else if (index + 1 < argv.length)
      items.push({ name, value: argv[++index]!, words: [word, argv[index]!] });
    else throw new InputError(`${word} needs a value, like ${word}=VALUE.`);
  }
  return items;
}

function translateTarget(target: string): string {
  const isDiskNumber = /^\d+$/.test(target);
  if (process.platform === 'win32') return isDiskNumber ? `\\\\.\\PhysicalDrive${target}` : target;
  if (!isDiskNumber && !/^(\\\\\.\\|[a-z]:(\\|$))/i.test(target)) return target;
  throw new InputError(
    `--target=${target} is how Windows names a disk or volume. Here, give a device or a directory by its path; "drivescore disks" lists the disks.`,
  );
}

function translateRecipe(typed: string, notes: string[]): string {
  const path = existsSync(typed) ? typed : typed.replaceAll('\\', '/');
  const stem = /(\w+)\.rcp$/i.exec(path)?.[1]?.toLowerCase() ?? '';
  if (!existsSync(path) && Object.hasOwn(SHIPPED_INSTEAD, stem))
    notes.push(
      `StorScore's own ${stem}.rcp is not included; its equivalent is --recipe=${SHIPPED_INSTEAD[stem]}.`,
    );
  return path;
}

function translateFlag({ name, value, words }: Flag, bare: boolean, notes: string[]): string[] {
  switch (name) {
    case 'recipe':
    case 'pretend':
    case 'auto_upload':
      return [];
    case 'prompt':
      return value ? [] : ['--yes'];
    case 'collect_logman':
    case 'keep_logman_raw':
      if (value)
        notes.push(`--${name} does nothing: CPU use and per-second figures are always kept, without logman.`);
      return [];
    case 'results_share_user':
    case 'results_share_pass':
      throw new InputError(
        `--${name} is not supported. Mount the share first (mount -t cifs, or net use), and give its folder to --results_share or --copy-to.`,
      );
    case 'io_generator':
      if (String(value).toLowerCase() !== 'sqlio') break;
      throw new InputError(
        'SQLIO cannot be run. Leave --io_generator out, or use --io-generator fio or diskspd.',
      );
    case 'start_on_step':
    case 'stop_on_step':
      notes.push(
        `--${name} counts the steps that "drivescore plan" lists, where a test and its preparation are one step; StorScore counts up to four.`,
      );
      break;
    case 'target':
      if (bare) return [`--target=${translateTarget(String(value))}`];
  }
  const ours = RENAMED[name] ?? name.replaceAll('_', '-');
  const spelling = value === false ? `--no-${ours}` : `--${ours}`;
  if (words[0]!.split('=')[0] === spelling) return words;
  return [typeof value === 'string' ? `${spelling}=${value}` : spelling];
}

/** A command line that is already ours comes back unchanged. `notes` are for stderr. */
export function translateStorScoreArguments(argv: readonly string[]): { argv: string[]; notes: string[] } {
  const unchanged = { argv: [...argv], notes: [] };
  if (argv[0] === '-?' || argv[0] === '/?') return { argv: ['--help'], notes: [] };
  const bare = argv[0]?.startsWith('-') ?? false;
  if (!bare && argv[0] !== 'run' && argv[0] !== 'plan') return unchanged;
  const items = readFlags(bare ? argv : argv.slice(1), bare);
  const flags = items.filter((item) => typeof item !== 'string');
  if (flags.length === 0 || (bare && items.some((item) => COMMANDS.includes(item as string))))
    return unchanged;

  const notes: string[] = [];
  const valueOf = (name: string): Flag['value'] | undefined =>
    flags.findLast((flag) => flag.name === name)?.value;
  const rest = items.flatMap((item) =>
    typeof item === 'string' ? [item] : translateFlag(item, bare, notes),
  );
  if (valueOf('auto_upload') && valueOf('results_share') === undefined)
    notes.push(
      '--auto_upload does nothing by itself: the run is copied wherever --results_share or --copy-to says.',
    );

  const typed = valueOf('recipe');
  let recipe = typeof typed === 'string' ? translateRecipe(typed, notes) : undefined;
  if (recipe === undefined && bare) {
    recipe = String(valueOf('target_type')).toLowerCase() === 'hdd' ? 'corners' : 'turkey';
    notes.push(
      `With no command and no --recipe, the recipe is StorScore's default, ${recipe}, which takes days. "drivescore run --target T" is a quick test.`,
    );
  }
  const command = valueOf('pretend') || argv[0] === 'plan' ? 'plan' : 'run';
  return { argv: [command, ...(recipe === undefined ? [] : [recipe]), ...rest], notes };
}
