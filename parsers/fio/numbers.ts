// Numbers as fio's job files spell them: hexadecimal, units and arithmetic. See "Parameter types" in fio's HOWTO.
import { InputError } from '../../src/model/errors.js';

/** What a unit multiplies by, or undefined if it is none. */
type Units = (unit: string) => number | undefined;

const MAX_CHARACTERS = 200;
const MICROSECONDS_PER = new Map(
  Object.entries({
    us: 1,
    usec: 1,
    ms: 1e3,
    msec: 1e3,
    s: 1e6,
    sec: 1e6,
    m: 6e7,
    min: 6e7,
    h: 3.6e9,
    d: 8.64e10,
  }),
);
const OPERATORS: Record<string, { rank: number; apply: (a: number, b: number) => number }> = {
  '+': { rank: 1, apply: (a, b) => a + b },
  '-': { rank: 1, apply: (a, b) => a - b },
  '*': { rank: 2, apply: (a, b) => a * b },
  '/': { rank: 2, apply: (a, b) => a / b },
  '%': { rank: 2, apply: (a, b) => a % b },
  '^': { rank: 3, apply: (a, b) => a ** b },
};

/** NaN for anything malformed. */
function evaluate(text: string, units: Units): number {
  if (text.length > MAX_CHARACTERS) return NaN;
  // A comma is a decimal point unless three digits follow, when it could as well part thousands.
  const tokens = [
    ...text
      .toLowerCase()
      .replace(/(?<=\d),(?=\d{1,2}(?!\d))/g, '.')
      .matchAll(/(0x[\da-f]+|\d+(?:\.\d+)?|\.\d+)\s*([a-z]*)|\S/g),
  ];
  const operand = (): number => {
    const [token, digits, unit = ''] = tokens.shift() ?? [];
    if (token !== '(') return Number(digits) * (unit === '' ? 1 : (units(unit) ?? NaN));
    const value = expression(1);
    return tokens.shift()?.[0] === ')' ? value : NaN;
  };
  const expression = (lowestRank: number): number => {
    let value = operand();
    for (;;) {
      const operator = OPERATORS[tokens[0]?.[0] ?? ''];
      if (!operator || operator.rank < lowestRank) return value;
      tokens.shift();
      const right = expression(operator.rank + 1);
      value = Number.isNaN(value + right) ? NaN : operator.apply(value, right);
    }
  };
  const value = expression(1);
  return tokens.length === 0 ? value : NaN;
}

function checked(value: number, text: string, kind: string): number {
  if (value >= 0 && value <= Number.MAX_SAFE_INTEGER) return value;
  throw new InputError(`"${text.slice(0, 60)}" is not ${kind}.`);
}

/** With fio's default `kb_base` of 1024, `k` and `kb` are 1024 and `kib` is 1000; with 1000 it is the reverse. */
export function parseFioSize(text: string, kbBase: 1000 | 1024): number {
  const value = evaluate(text, (unit) => {
    const [match, prefix = '', opposite] = /^(?:([kmgtp])(ib?)?)?b?$/.exec(unit) ?? [];
    const base = (kbBase === 1024) === !opposite ? 1024 : 1000;
    return match === undefined ? undefined : base ** ' kmgtp'.indexOf(prefix || ' ');
  });
  return Math.floor(checked(value, text, 'a number or a size. Write it like 32, 4k or 1g'));
}

/** In seconds. A bare number is in `bareUnit`, which differs by option; within parentheses it is microseconds. */
export function parseFioTime(text: string, bareUnit: 's' | 'us'): number {
  const value = evaluate(text, (unit) => MICROSECONDS_PER.get(unit));
  const isSeconds =
    bareUnit === 's' && !text.startsWith('(') && !/[a-z]/i.test(text.replace(/0x[\da-f]+/gi, ''));
  return checked(isSeconds ? value : value / 1e6, text, 'a time. Write it like 60, 500ms or 10m');
}

export function parseFioPercent(text: string, most = 100): number {
  const value = evaluate(text.replace(/\s*%$/, ''), () => undefined);
  return checked(
    value <= most ? value : NaN,
    text,
    `a percentage${most < Infinity ? ` from 0 to ${most}` : ''}`,
  );
}
