import { InputError } from '../../src/model/errors.js';

/** Every thousands separator that a locale uses, also when its code page was guessed wrongly. */
const GROUPED = /^\d{1,3}(?:(?:[^\dA-Za-z\n]{1,3}\d{2})*[^\dA-Za-z\n]{1,3}\d{3})+$/;
const LONGEST_COUNT = 80;

/** A whole number as JSON or a locale writes it, or as nvme-cli's `{hi, lo}`. Otherwise undefined. */
export function countOf(value: unknown): bigint | undefined {
  if (typeof value === 'number') return Number.isSafeInteger(value) && value >= 0 ? BigInt(value) : undefined;
  if (typeof value === 'string') {
    const text = value.trim();
    if (text.length > LONGEST_COUNT || !(/^\d+$/.test(text) || GROUPED.test(text))) return undefined;
    const count = BigInt(text.replace(/\D/g, ''));
    return count < 2n ** 128n ? count : undefined;
  }
  const [high, low] = ['hi', 'lo'].map((half) => fieldOf(value, half));
  if (typeof high !== 'number' && typeof high !== 'string') return undefined;
  const halves = [high, typeof low === 'object' ? undefined : low].map(countOf);
  return halves.every((half) => half !== undefined && half < 2n ** 64n)
    ? (halves[0]! << 64n) | halves[1]!
    : undefined;
}

export function smallCountOf(value: unknown): number | undefined {
  const count = countOf(value);
  return count === undefined ? undefined : Number(count);
}

/** Gigabytes as smartctl prints them: always with three decimals, after a point or a comma. */
export function megabytesOf(gigabytes: unknown): bigint | undefined {
  return typeof gigabytes === 'string' && /^\d+[.,]\d{3}$/.test(gigabytes)
    ? countOf(gigabytes.replace(/\D/, ''))
    : undefined;
}

/** What lies at this path of keys, if anything. */
export function fieldOf(value: unknown, ...path: readonly string[]): unknown {
  return path.reduce<unknown>(
    (parent, key) =>
      typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
        ? (parent as Record<string, unknown>)[key]
        : undefined,
    value,
  );
}

/** JSON in which whole numbers too long for a double have become strings. */
export function parseCounterJson(text: string, fileName: string): unknown {
  try {
    JSON.parse(text);
    const stringOrLongInteger = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])(\d{16,})(?:\.0+)?(?![\d.eE])/g;
    return JSON.parse(
      text.replace(stringOrLongInteger, (token, digits?: string) => (digits ? `"${digits}"` : token)),
    );
  } catch {
    throw new InputError(`${fileName} is not whole JSON. Save the tool's output again.`);
  }
}
