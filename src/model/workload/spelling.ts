// Block sizes, distributions and the like, as recipes and fio's job files spell them.
import { InputError } from '../errors.js';
import { didYouMean } from '../text/suggest.js';
import { parseSize } from '../units.js';
import type { Distribution, PerDirection, SizeMix, Workload } from './workload.js';

/** As in fio, `a,b,c` is for reads, writes and trims, and the last value given covers the rest. */
function byDirection<T>(input: string, parse: (part: string) => T): PerDirection<T> {
  const [read, write = read, trim = write, extra] = input.split(',').map((part) => part.trim());
  if (extra !== undefined)
    throw new InputError(`"${input}" has more than three parts. Give read,write,trim.`);
  return { read: parse(read!), write: parse(write!), trim: parse(trim!) };
}

/** Entries left blank share what the others leave of 100. */
function percentages(parts: readonly (string | undefined)[], input: string): number[] {
  const given = parts.map((part) => (part?.trim() ? Number(part.replace(/%$/, '')) : undefined));
  const sum = given.reduce<number>((total, value) => total + (value ?? 0), 0);
  const blanks = given.filter((value) => value === undefined).length;
  if (given.some((value) => value !== undefined && !(value >= 0))) {
    throw new InputError(`"${input}" has a percentage that is not a number.`);
  }
  if (blanks > 0 ? sum > 100 : Math.abs(sum - 100) > 1e-6) {
    throw new InputError(`the percentages in "${input}" add up to ${sum}. Make them add up to 100.`);
  }
  return given.map((value) => value ?? (100 - sum) / blanks);
}

function parseSizeMix(input: string): SizeMix {
  const [low, high, extra] = input.split('-');
  if (high !== undefined && extra === undefined && !input.includes('/')) {
    const sizes = [parseSize(low!), parseSize(high)];
    return { kind: 'range', minBytes: Math.min(...sizes), maxBytes: Math.max(...sizes) };
  }
  const entries = input.split(':').map((entry) => entry.split('/'));
  const shares = percentages(
    entries.map(([, share]) => share),
    input,
  );
  const sizes = entries.map(([bytes], index) => ({ bytes: parseSize(bytes!), percent: shares[index]! }));
  return { kind: 'split', sizes: sizes.filter(({ percent }) => percent > 0) };
}

/** `4K`, a range `4K-64K`, or a split `4K/70:64K/30`; each may differ by direction. */
export function parseBlockSize(input: number | string): Pick<Workload, 'blockSizeBytes' | 'blockSizes'> {
  // `1,5M` is one size with a decimal comma, where `512,4K` is two sizes.
  if (typeof input === 'number' || /^\s*\d{1,2},\d+\s*[a-z]*\s*$/i.test(input))
    return { blockSizeBytes: parseSize(input) };
  const blockSizes = byDirection(input, parseSizeMix);
  const all = Object.values(blockSizes).flatMap((mix) =>
    mix.kind === 'range' ? [mix.minBytes, mix.maxBytes] : mix.sizes.map(({ bytes }) => bytes),
  );
  const blockSizeBytes = Math.max(...all);
  return Math.min(...all) === blockSizeBytes ? { blockSizeBytes } : { blockSizeBytes, blockSizes };
}

function parseZones(input: string): Distribution {
  const entries = input.split(':').map((entry) => entry.split('/'));
  const accesses = percentages(
    entries.map(([access]) => access),
    input,
  );
  const ranges = percentages(
    entries.map(([, range]) => range),
    input,
  );
  if (ranges.includes(0))
    throw new InputError(`"${input}" has a zone of no size. Write zones as accesses/range.`);
  return {
    kind: 'zoned',
    zones: accesses.map((accessPercent, index) => ({ accessPercent, rangePercent: ranges[index]! })),
  };
}

const DISTRIBUTION_NAMES = ['uniform', 'random', 'no-repeat', 'zipf', 'pareto', 'normal', 'gauss', 'zoned'];

function parseOneDistribution(input: string): Distribution {
  const [name = '', ...rest] = input
    .toLowerCase()
    .split(':')
    .map((part) => part.trim());
  const [value = NaN, center] = rest.map((part) => (part === '' ? NaN : Number(part)));
  const demand = (valid: boolean, advice: string): void => {
    if (!valid || rest.length > 2) throw new InputError(`"${input}" is not valid. ${advice}`);
    if (center !== undefined && !(center >= 0 && center <= 1)) {
      throw new InputError(`"${input}" is not valid. The centre, after the second colon, is from 0 to 1.`);
    }
  };
  switch (name) {
    case 'uniform':
    case 'random':
    case 'no-repeat':
      demand(rest.length === 0, `${name} takes no value.`);
      return { kind: name === 'no-repeat' ? name : 'uniform' };
    case 'zipf':
      demand(value > 0 && value <= 100, 'Give an exponent above 0, like zipf:1.2.');
      return { kind: 'zipf', theta: value, center };
    case 'pareto':
      demand(value > 0 && value < 1, 'Give a value between 0 and 1, like pareto:0.2.');
      return { kind: 'pareto', power: value, center };
    case 'normal':
    case 'gauss':
      demand(value >= 0 && value < 100, 'Give a deviation from 0 to below 100, like normal:20.');
      return { kind: 'normal', deviationPercent: value, center };
    case 'zoned':
      return parseZones(rest.join(':'));
    default:
      // The second list of `zoned:60/10:40/90,50/50:50/50` is not named again.
      if (/^[\d.]+\/[\d.]*$/.test(name)) return parseZones(input);
      throw new InputError(
        `"${input}" is not a distribution. Use one of ${DISTRIBUTION_NAMES.join(', ')}.${didYouMean(name, DISTRIBUTION_NAMES)}`,
      );
  }
}

export function parseDistribution(input: number | string): PerDirection<Distribution> {
  return byDirection(String(input).replace(/^(\s*[a-z]+:\d+),(\d+\s*)$/i, '$1.$2'), parseOneDistribution);
}

function parsePercent(input: string, most: number): number {
  const percent = /^\d+(\.\d+)?\s*%?$/.test(input.trim()) ? parseFloat(input) : NaN;
  if (percent <= most) return percent;
  throw new InputError(`"${input}" is not a percentage${most < Infinity ? ` from 0 to ${most}` : ''}.`);
}

/** `90`, or `90,30` for reads and writes. */
export function parsePercentByDirection(input: number | string): PerDirection<number> {
  return byDirection(String(input), (part) => parsePercent(part, 100));
}

export interface Amount {
  bytes?: number;
  percent?: number;
}

/** A size, or a percentage up to `mostPercent`. */
export function parseAmount(input: number | string, mostPercent = 100): Amount {
  const text = String(input).trim();
  if (text.endsWith('%'))
    return { percent: parsePercent(text.replace(/^(\d+),(\d{1,2}\s*%)$/, '$1.$2'), mostPercent) };
  return { bytes: parseSize(input) };
}

/** An amount, or one of each kind added up: `50%+1G`. */
export function parseOffset(input: number | string): Amount {
  const [, percent, bytes] = /^(.*%)\s*\+(.*)$/.exec(String(input)) ?? [];
  return percent && bytes ? { ...parseAmount(percent), bytes: parseSize(bytes) } : parseAmount(input);
}

/** `all`, or `2/3` for the second of three equal parts. */
export function parseShare(input: number | string): NonNullable<Workload['share']> {
  const text = String(input).trim().toLowerCase();
  const [number = 0, of = 0] = /^(\d{1,4})\s*\/\s*(\d{1,4})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (text === 'all') return { number: 1, of: 1 };
  if (number >= 1 && number <= of) return { number, of };
  throw new InputError(
    `"${input}" is not a share. Write 'all', or '2/3' for the second of three equal parts.`,
  );
}

const MOST_PATTERN_BYTES = 512;

/** `0xdeadbeef`, as its digits. */
export function parsePattern(input: number | string): string {
  const digits = typeof input === 'string' && /^0x((?:[\da-f]{2})+)$/i.exec(input.trim())?.[1];
  if (digits && digits.length <= 2 * MOST_PATTERN_BYTES) return digits.toLowerCase();
  throw new InputError(
    `"${String(input).slice(0, 40)}" is not a pattern. Write 1 to ${MOST_PATTERN_BYTES} bytes as text, like '0xdeadbeef'.`,
  );
}

/** `idle`, `best-effort:4` or `realtime:0`. */
export function parsePriority(input: number | string): NonNullable<Workload['priority']> {
  const [, name, level] = /^([a-z-]+)(?::([0-7]))?$/.exec(String(input).trim().toLowerCase()) ?? [];
  if (name === 'idle') return { class: name, level: 0 };
  // 4 is the level that the kernel gives a process that asked for none.
  if (name === 'realtime' || name === 'best-effort') return { class: name, level: Number(level ?? 4) };
  throw new InputError(
    `"${input}" is not a priority. Use realtime, best-effort or idle, with a level from 0 to 7, like 'realtime:0'.`,
  );
}
