// Figures as people write them: `900K`, `6.8 GB/s`, `80 us`.
import { InputError } from '../errors.js';
import type { FigureName } from './columns.js';

interface Dimension {
  columns: RegExp;
  /** The column's own, as it is shown. */
  unit?: string;
  example: string;
  /** How many of the column's unit one of this is. It is given in lower case. */
  factor(unit: string): number | undefined;
}

const power = (prefix = ''): number => (prefix ? 'kmgt'.indexOf(prefix) + 1 : 0);

function bytesPer(pattern: RegExp, columnBytes: number): Dimension['factor'] {
  return (unit) => {
    const [found, prefix, binary] = pattern.exec(unit) ?? [];
    return found ? (binary ? 1024 : 1000) ** power(prefix) / columnBytes : undefined;
  };
}

const oneOf =
  (factors: Record<string, number>): Dimension['factor'] =>
  (unit) =>
    Object.hasOwn(factors, unit) ? factors[unit] : undefined;

const count: Dimension['factor'] = (unit) => {
  const [found, prefix] = /^([km])?(?:iops|ios|io\/s)?$/.exec(unit) ?? [];
  return found ? 1000 ** power(prefix) : undefined;
};

const RATE = /^(?:([kmgt])(i)?)?b(?:\/s|\/sec|ps)$/;
const MILLISECONDS = { ns: 1e-6, nsec: 1e-6, us: 1e-3, usec: 1e-3, ms: 1, msec: 1, s: 1e3, sec: 1e3 };

const DIMENSIONS: readonly Dimension[] = [
  { columns: /Latency|Percentile/, unit: 'ms', example: "a number of milliseconds, or a time like '500us'", factor: oneOf(MILLISECONDS) },
  { columns: /MiB\/sec/, unit: 'MiB/s', example: "a number of MiB/s, or a rate like '6.8 GB/s'", factor: bytesPer(RATE, 2 ** 20) },
  { columns: /MB\/sec/, unit: 'MB/s', example: "a number of MB/s, or a rate like '6.8 GB/s'", factor: bytesPer(RATE, 1e6) },
  { columns: /^IOPS | \(?IOPS/, unit: 'IOPS', example: "a number, like 900000 or '900K'", factor: count },
  { columns: /^IOs /, example: "a number, like 900000 or '900K'", factor: count },
  { columns: /^GB |\(GB\)/, unit: 'GB', example: "a number of GB, or a size like '2 TB'", factor: bytesPer(/^(?:([kmgt])(i)?)?b$/, 1e9) },
  { columns: /^(Steady-State|Recovery) Time/, unit: 's', example: "a number of seconds, or a time like '2h'", factor: oneOf({ s: 1, sec: 1, m: 60, min: 60, h: 3600 }) },
  { columns: /Util|Error/, unit: '%', example: 'a percentage', factor: oneOf({ '%': 1 }) },
  { columns: /\(C\)/, unit: 'C', example: 'a number of degrees Celsius', factor: oneOf({ c: 1, '°c': 1 }) },
  { columns: /\(W\)/, unit: 'W', example: 'a number of watts', factor: oneOf({ w: 1 }) },
  { columns: /^DWPD/, example: 'a plain number', factor: oneOf({ dwpd: 1 }) },
];

const dimensionOf = (column: FigureName): Dimension | undefined => DIMENSIONS.find(({ columns }) => columns.test(column));

export const unitOf = (column: FigureName): string | undefined => dimensionOf(column)?.unit;

/** Also `1,5`, `100 000`, `100_000` and `1,000,000`. Nothing for other text. */
export function parseNumber(text: string): number | undefined {
  if (/^[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [whole, decimal] = [text.replace(',', ''), text.replace(',', '.')];
    throw new InputError(`"${text}" could mean ${whole} or ${decimal}. Write it without the comma.`);
  }
  const grouped = /^\d{1,3}([ _',])\d{3}(?:\1\d{3})*(?:\.\d+)?$/.exec(text);
  const plain = grouped && !text.startsWith('0') ? text.replaceAll(grouped[1]!, '') : text.replace(',', '.');
  const number = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(number) ? number : undefined;
}

/** A small b is bits to some and bytes to others, eight times apart. All in lower case, `mb/s` is taken as bytes. */
export function mayBeBits(text: string): boolean {
  return /\d\s*(?:[KMGT]i?b(?:it)?(?:\/s|\/sec|ps)|[kmgt](?:bps|bit\/s))$/.test(text.trim());
}

/** Nobody states IOPS or MB/s to three decimals, so before these a comma parts thousands. */
const WHOLE_UNITS = /^(iops|mi?b\/s(ec)?)$/;

/** In the column's own unit. `impliedUnit` stands for a missing one, and `name` is what an error calls the figure. */
export function parseFigure(column: FigureName, input: unknown, impliedUnit = '', name: string = column): number {
  if (typeof input === 'number' && Number.isFinite(input)) return input;
  const dimension = dimensionOf(column);
  const text = typeof input === 'string' ? input.normalize('NFKC').trim() : '';
  const [, digits = '', written = ''] = /^([+-]?[\d.,_' ]*\d\.?(?:e[+-]?\d+)?)(.*)$/i.exec(text) ?? [];
  if (mayBeBits(text))
    throw new InputError(`"${text}" is ambiguous: it could be bits or bytes a second. Write bytes, like 200MB/s.`);
  const unit = (written.replace(/\s/g, '') || impliedUnit).toLowerCase().replace('μ', 'u');
  const number = parseNumber(WHOLE_UNITS.test(unit) ? digits.replace(/^([1-9]\d{0,2}),(?=\d{3}$)/, '$1') : digits);
  const factor = unit === '' ? 1 : dimension?.factor(unit);
  // Without the rounding, 80 us would be 0.08000000000000002 ms.
  if (number !== undefined && factor !== undefined) return Number((number * factor).toPrecision(15));
  throw new InputError(`${JSON.stringify(input)} is not valid for "${name}". Give ${dimension?.example ?? 'a plain number'}.`);
}
