import { InputError } from './errors.js';

export const KIB = 1024;
export const MIB = 1024 * KIB;
export const GIB = 1024 * MIB;

export type Rate = { unit: 'bytes'; perSecond: number } | { unit: 'ios'; perSecond: number };

const PREFIXES = ['', 'k', 'm', 'g', 't', 'p'];
const SECONDS_PER = new Map(
  Object.entries({
    '': 1,
    ns: 1e-9,
    us: 1e-6,
    µs: 1e-6,
    ms: 1e-3,
    s: 1,
    sec: 1,
    m: 60,
    min: 60,
    h: 3600,
    d: 86_400,
  }),
);

/** Splits `1.5 GiB` into its number and its lower-case unit. */
function quantity(input: number | string): { value: number; unit: string } | undefined {
  if (typeof input === 'number')
    return Number.isFinite(input) && input >= 0 ? { value: input, unit: '' } : undefined;
  const [, digits, unit] =
    /^((?:\d+(?:[.,]\d+)?|\.\d+)(?:e[+-]\d+)?)\s*([a-zµ/]*)$/.exec(input.trim().toLowerCase()) ?? [];
  if (digits === undefined || unit === undefined) return undefined;
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const [whole, decimal] = [digits.replace(',', ''), digits.replace(',', '.')];
    throw new InputError(`"${input}" could mean ${whole} or ${decimal}. Write it without the comma.`);
  }
  return { value: Number(digits.replace(',', '.')), unit };
}

/** `4K`, `4k`, `4KiB` and `4KB` are all 4096; a bare number is bytes. */
export function parseSize(input: number | string): number {
  const parsed = quantity(input);
  const unit = parsed && /^(?:([kmgtp])(?:i?b|i)?|b?)$/.exec(parsed.unit);
  const bytes = unit ? parsed.value * KIB ** PREFIXES.indexOf(unit[1] ?? '') : NaN;
  if (!Number.isSafeInteger(Math.round(bytes))) {
    throw new InputError(`"${input}" is not a size. Write it like 512, 4K or 1.5G.`);
  }
  return Math.round(bytes);
}

/** A bare number is seconds. */
export function parseSeconds(input: number | string): number {
  const parsed = quantity(input);
  const seconds = parsed ? parsed.value * (SECONDS_PER.get(parsed.unit) ?? NaN) : NaN;
  if (!Number.isFinite(seconds))
    throw new InputError(`"${input}" is not a time. Write it like 30, 500ms, 10m or 1h.`);
  return seconds;
}

/** `MB/s` is 10^6 and `MiB/s` 2^20 bytes a second. A unit is required. */
export function parseRate(input: number | string): Rate {
  const parsed = quantity(input);
  if (parsed && Number.isFinite(parsed.value)) {
    const ios = /^(k?)iops$/.exec(parsed.unit);
    if (ios) return { unit: 'ios', perSecond: parsed.value * (ios[1] ? 1000 : 1) };
    const bytes = /^(?:([kmgt])(i?))?b\/s(?:ec)?$/.exec(parsed.unit);
    if (bytes) {
      const scale = (bytes[2] ? KIB : 1000) ** PREFIXES.indexOf(bytes[1] ?? '');
      return { unit: 'bytes', perSecond: parsed.value * scale };
    }
  }
  throw new InputError(
    `"${input}" is not a rate. Write it with its unit, like '200MB/s', '64MiB/s' or '5000iops'.`,
  );
}

/** `0-3,8` is CPUs 0, 1, 2, 3 and 8. */
export function parseCpuList(input: number | string): number[] {
  const cpus = String(input)
    .split(',')
    .flatMap((part) => {
      const [, first, last = first] = /^\s*(\d{1,4})\s*(?:-\s*(\d{1,4})\s*)?$/.exec(part) ?? [];
      if (first === undefined || Number(last) < Number(first)) {
        throw new InputError(`"${input}" is not a list of CPUs. Write it like 0-3,8.`);
      }
      return Array.from({ length: Number(last) - Number(first) + 1 }, (_, index) => Number(first) + index);
    });
  return [...new Set(cpus)];
}

export function roundDown(value: number, multiple: number): number {
  return Math.floor(value / multiple) * multiple;
}

/** As a recipe spells it, and exact: `512`, `4K`, `2M`. */
export function formatBlockSize(bytes: number): string {
  const power = [4, 3, 2, 1].find((candidate) => bytes > 0 && bytes % KIB ** candidate === 0) ?? 0;
  return `${bytes / KIB ** power}${PREFIXES[power]?.toUpperCase()}`;
}

/** Rounded, for people: `1.5 GiB`. */
export function formatBytes(bytes: number): string {
  const power = [5, 4, 3, 2, 1].find((candidate) => bytes >= KIB ** candidate) ?? 0;
  const value = bytes / KIB ** power;
  const unit = power === 0 ? 'B' : `${PREFIXES[power]?.toUpperCase()}iB`;
  return `${Number(value.toFixed(value < 100 ? 1 : 0))} ${unit}`;
}

/** Rounded, for people: `45 s`, `2 h 30 min`. */
export function formatSeconds(seconds: number): string {
  if (seconds < 9.95) return `${Number(seconds.toPrecision(2))} s`;
  const whole = Math.round(seconds);
  if (whole < 120) return `${whole} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ''}`;
  return `${Number((seconds / 86_400).toFixed(1))} days`;
}
