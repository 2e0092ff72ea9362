// A .rcp step and its Perl arguments, as a step of ours.
import { InputError } from '../../model/errors.js';
import { didYouMean } from '../../model/text/suggest.js';
import type { Step } from '../../model/workload/steps.js';
import { builtInTask } from './background-commands.js';
import type { PerlValue } from './perl-process.js';

type Options = Record<string, unknown>;
type Convert = (value: string, key: string) => unknown;

const text: Convert = (value) => value.trim();

/** Perl does not tell numbers from text. What is no number is passed on, to be refused with its range. */
const numeric: Convert = (value) =>
  /^\s*-?(\d+([.,]\d{1,2}|\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i.test(value)
    ? Number(value.replace(',', '.'))
    : value;

/** Perl takes 'no' and 'false' as true, which would erase a drive that the author meant to keep. */
function truth(value: string, key: string): boolean {
  if (!/^\d*$/.test(value)) throw new InputError(`${key} is "${value}". Write 1 or 0.`);
  return Number(value) !== 0;
}

/** In StorScore 1 means "as usual for this target": only 0 changes anything. */
const onlyOff: Convert = (value, key) => (truth(value, key) ? undefined : false);

const TEST_KEYS: Record<string, Convert> = {
  description: text,
  write_percentage: numeric,
  access_pattern: text,
  block_size: text,
  queue_depth: numeric,
  warmup_time: numeric,
  run_time: numeric,
  compressibility: numeric,
  percent_used: numeric,
  purge: onlyOff,
  initialize: onlyOff,
  precondition: onlyOff,
  discard_results: truth,
  target_count: numeric,
  xml_profile: (value) => value.trim().replaceAll('\\', '/'),
};
const COMMAND_KEYS: Record<string, Convert> = { description: text, command: text };

const camelCase = (key: string): string => key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/** Our option names, and how a .rcp file spells them. */
export const RCP_SPELLINGS = new Map(Object.keys(TEST_KEYS).map((key) => [camelCase(key), key]));

function namedArguments(step: string, values: readonly PerlValue[], keys: Record<string, Convert>): Options {
  if (values.length % 2 === 1) {
    throw new InputError(
      `${step}() takes key => value pairs, and has one item too many or too few. Check its commas; a decimal needs a point.`,
    );
  }
  const options: Options = {};
  for (let index = 0; index < values.length; index += 2) {
    const [given, value] = [values[index], values[index + 1]];
    const key = typeof given === 'string' ? given.toLowerCase() : '';
    if (!Object.hasOwn(keys, key)) {
      const known = Object.keys(keys);
      const advice = didYouMean(key, known) || ` Its keys are ${known.join(', ')}.`;
      throw new InputError(`${step}() has no key "${typeof given === 'string' ? given : ''}".${advice}`);
    }
    if (value !== null && typeof value !== 'string')
      throw new InputError(`${key} is a reference. Give one number or text.`);
    // As in a Perl hash, the last value of a key counts.
    options[camelCase(key)] = value === null ? undefined : keys[key]!(value, key);
  }
  return options;
}

/** StorScore's I/O is write-through, unless a profile says what it is. */
function testArguments(step: string, values: readonly PerlValue[]): Options {
  const options = namedArguments(step, values, TEST_KEYS);
  return options.xmlProfile === undefined ? { ...options, writeThrough: true } : options;
}

function commandStep(
  step: string,
  values: readonly PerlValue[],
  targetPath: string,
): [Step['kind'], Options] {
  const { command, description = command } = namedArguments(step, values, COMMAND_KEYS);
  if (typeof command !== 'string' || command === '')
    throw new InputError(`${step}() needs command => '...'.`);
  const task = builtInTask(command, targetPath);
  if (step === 'bg_exec') return ['background', { description, ...(task ?? { command }) }];
  if (task) throw new InputError(`"${command}" never ends. Start it with bg_exec, not fg_exec.`);
  return ['exec', { description, command }];
}

function translate(step: string, values: readonly PerlValue[], targetPath: string): [Step['kind'], Options] {
  switch (step) {
    case 'test':
      return ['test', testArguments(step, values)];
    // Recipes hand a whole test's arguments to the two steps that prepare for it.
    case 'initialize': {
      const { percentUsed, targetCount } = testArguments(step, values);
      return ['initialize', { percentUsed, streams: targetCount }];
    }
    case 'precondition': {
      const { description, warmupTime, runTime, purge, initialize, precondition, discardResults, ...load } =
        testArguments(step, values);
      return ['precondition', load];
    }
    case 'idle':
      if (values.length !== 1 || typeof values[0] !== 'string')
        throw new InputError('idle() takes a number of seconds, like idle( 60 ).');
      return ['idle', { time: numeric(values[0], 'idle') }];
    case 'purge':
      return ['purge', {}];
    case 'bg_killall':
      return ['stopBackground', {}];
    default:
      return commandStep(step, values, targetPath);
  }
}

export function toStep(
  step: string,
  values: readonly PerlValue[],
  targetPath: string,
): { kind: Step['kind']; options: Options } {
  const [kind, options] = translate(step, values, targetPath);
  return {
    kind,
    options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  };
}
