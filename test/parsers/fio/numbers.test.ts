import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseFioPercent, parseFioSize, parseFioTime } from '../../../parsers/fio/numbers.js';

test.each([
  ['4096', 4096, 4096],
  ['0x1000', 4096, 4096],
  ['4k', 4096, 4000],
  ['4 KB', 4096, 4000],
  ['4KiB', 4000, 4096],
  ['1,5m', 1_572_864, 1_500_000],
  ['(2^10+3*(7-5))', 1030, 1030],
  ['10/4*1k', 2560, 2500],
])('%s is %d with kb_base 1024 and %d with 1000', (text, binary, decimal) => {
  expect([parseFioSize(text, 1024), parseFioSize(text, 1000)]).toEqual([binary, decimal]);
});

test.each(['', 'k', '1,000', '-1', '(1', '1/0', '4k4', '9999p', 'x^0'])('"%s" is no size', (text) => {
  expect(() => parseFioSize(text, 1024)).toThrow(/is not a number or a size/);
});

test.each([
  ['90', 's', 90],
  ['90', 'us', 0.00009],
  ['2m', 'us', 120],
  ['250msec', 's', 0.25],
  ['(1000000*3)', 's', 3],
  ['(1h+30m)', 's', 5400],
])('%s in %s is %d s', (text, unit, seconds) => {
  expect(parseFioTime(text, unit)).toBe(seconds);
});

test('any text gives a finite number or a clean error', () => {
  const text = fc.string({ unit: fc.constantFrom(...'0129xkmsib()+-*/^%., '), maxLength: 12 });
  const parsers = fc.constantFrom(
    (input) => parseFioSize(input, 1024),
    (input) => parseFioTime(input, 's'),
    parseFioPercent,
  );
  const isClean = (input, parse) => {
    try {
      return Number.isFinite(parse(input));
    } catch (error) {
      return error.name === 'InputError';
    }
  };
  fc.assert(fc.property(text, parsers, isClean), { seed: 1, numRuns: 3000 });
});
