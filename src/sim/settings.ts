import { FAULT_CAUSES, InputError } from '../model/errors.js';
import { printable } from '../model/text/printable.js';
import { didYouMean } from '../model/text/suggest.js';
import { formatBytes, GIB, MIB, parseRate, parseSeconds, parseSize, roundDown } from '../model/units.js';
import { COLLECTORS, type CollectorName } from './collectors.js';
import { PRESETS } from './presets.js';

const COUNTER_KINDS = ['exact', 'coarse', 'lagging', 'lagging-nand', 'stuck', 'host-only', 'none'] as const;
const FAULTS = [...FAULT_CAUSES, 'media-errors'] as const;
export type StagedFault = (typeof FAULTS)[number];

/**
 * Under the names that a target gives them. docs/simulator.md describes each. The drive's id spells them all, so a new
 * one gets no default here: a paused run could not find its drive again.
 */
export interface SimulatorSettings {
  preset?: string;
  model?: string;
  serial?: string;
  firmware?: string;
  collector?: CollectorName;
  cache?: number;
  idle?: number;
  capacity: number;
  op: number;
  streams: number;
  sector: number;
  read: number;
  write: number;
  iops: number;
  latency: number;
  speed: number;
  cycles: number;
  throttle: number;
  counters: (typeof COUNTER_KINDS)[number];
  fault?: StagedFault;
  faultIn: number | 'fill';
  faultAt: number;
}

const DEFAULTS: SimulatorSettings = {
  capacity: GIB,
  op: 0.07,
  streams: 8,
  sector: 512,
  read: 400e6,
  write: 200e6,
  iops: 20_000,
  latency: 200e-6,
  speed: 1,
  cycles: 3000,
  throttle: 85,
  counters: 'exact',
  faultIn: 1,
  faultAt: 0,
};

function within(value: number, min: number, max: number, wanted = `a number from ${min} to ${max}`): number {
  if (!(value >= min && value <= max)) throw new InputError(`It must be ${wanted}.`);
  return value;
}

function decimal(text: string): number {
  return /^(\d+\.?\d*|\.\d+)(e-?\d+)?$/.test(text) ? Number(text) : NaN;
}

function whole(text: string, min: number, max: number): number {
  return within(/^\d+$/.test(text) ? Number(text) : NaN, min, max, `a whole number from ${min} to ${max}`);
}

function oneOf<T extends string>(text: string, words: readonly T[]): T {
  const word = words.find((candidate) => candidate === text.toLowerCase());
  if (word === undefined)
    throw new InputError(`It must be one of ${words.join(', ')}.${didYouMean(text, words)}`);
  return word;
}

function bandwidth(text: string): number {
  const { unit, perSecond } = parseRate(text);
  return within(unit === 'bytes' ? perSecond : NaN, 1e3, 20e9, 'from 1KB/s to 20GB/s');
}

function share(text: string): number {
  return text.endsWith('%') ? decimal(text.slice(0, -1)) / 100 : decimal(text);
}

function label(text: string): string {
  if (text === '' || text.length > 80 || printable(text) !== text)
    throw new InputError('It must be 1 to 80 printable characters.');
  return text;
}

type Key = Exclude<keyof SimulatorSettings, 'preset'>;

const PARSERS: { [K in Key]-?: (text: string) => SimulatorSettings[K] } = {
  model: label,
  serial: label,
  firmware: label,
  capacity: (text) => roundDown(within(parseSize(text), 16 * MIB, 512 * 1024 * GIB, 'from 16M to 512T'), MIB),
  collector: (text) => oneOf(text, Object.keys(COLLECTORS) as CollectorName[]),
  cache: parseSize,
  idle: parseSize,
  op: (text) => within(share(text), 0.01, 3, 'from 0.01 to 3: 0.07 is 7%'),
  streams: (text) => whole(text, 0, 256),
  sector: (text) => Number(oneOf(String(parseSize(text)), ['512', '4096'])),
  read: bandwidth,
  write: bandwidth,
  iops: (text) => within(decimal(text), 1, 2e6),
  latency: (text) => within(parseSeconds(text), 1e-6, 10, 'from 1us to 10s'),
  speed: (text) => within(decimal(text), 0.0001, 10),
  cycles: (text) => whole(text, 1, 1e6),
  throttle: (text) => whole(text, 36, 125),
  counters: (text) => oneOf(text, COUNTER_KINDS),
  fault: (text) => oneOf(text, FAULTS),
  faultIn: (text) => (text === 'fill' ? text : whole(text, 1, 1e9)),
  faultAt: parseSeconds,
};
const KEYS = Object.keys(PARSERS) as Key[];

function parseOptions(parts: readonly string[]): Partial<SimulatorSettings> {
  const options: Partial<Record<Key, unknown>> = {};
  for (const part of parts) {
    const [name = '', text] = part.split(/=(.*)/s).map((half) => half.trim());
    if (text === undefined)
      throw new InputError(`"${part}" is not NAME=VALUE. A preset goes first, and decimals take a point.`);
    const key = KEYS.find((candidate) => candidate.toLowerCase() === name.toLowerCase());
    if (key === undefined)
      throw new InputError(`"${name}" is not one of ${KEYS.join(', ')}.${didYouMean(name, KEYS)}`);
    if (key in options) throw new InputError(`${key} is given twice. Keep one.`);
    try {
      options[key] = PARSERS[key](text);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`${key} cannot be "${text}". ${error.message}`)
        : error;
    }
  }
  return options as Partial<SimulatorSettings>;
}

function parsePreset(name: string): Partial<SimulatorSettings> {
  const [preset, names] = [name.toLowerCase(), Object.keys(PRESETS)];
  if (!names.includes(preset))
    throw new InputError(
      `"${name}" is not one of the presets, ${names.join(', ')}.${didYouMean(name, names)}`,
    );
  return { preset, ...parseOptions(PRESETS[preset]!.split(',')) };
}

function checkTogether(settings: SimulatorSettings): SimulatorSettings {
  const { capacity, op, cache = 0, idle = 0 } = settings;
  if (cache > capacity)
    throw new InputError(`cache cannot exceed the capacity, ${formatBytes(capacity)}. Make it smaller.`);
  if (idle > (capacity * op) / 2)
    throw new InputError(
      `idle cannot exceed half of the spare flash, ${formatBytes((capacity * op) / 2)}. Make it smaller, or raise op.`,
    );
  if (settings.faultIn === 'fill' && settings.fault?.startsWith('verify-'))
    throw new InputError(
      `A fill verifies nothing, so ${settings.fault} cannot strike there. Remove faultIn.`,
    );
  return settings;
}

/** `sim:`, `sim:PRESET`, and either followed by `NAME=VALUE` options. */
export function parseSimulatorTarget(target: string): SimulatorSettings {
  const parts = target
    .replace(/^sim:?/i, '')
    .split(',')
    .map((part) => part.trim())
    .filter((part) => part !== '');
  try {
    const preset = parts[0]?.includes('=') === false ? parsePreset(parts.shift()!) : {};
    return checkTogether({ ...DEFAULTS, ...preset, ...parseOptions(parts) });
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(printable(`Target ${target}: ${error.message}`))
      : error;
  }
}
