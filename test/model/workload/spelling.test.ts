import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/model/errors.js';
import { parseBlockSize, parseDistribution } from '../../../src/model/workload/spelling.js';

test('a split shares what is left among its blank entries', () => {
  expect(parseBlockSize('4k/50:1k/:32k/').blockSizes.write.sizes).toEqual([
    { bytes: 4096, percent: 50 },
    { bytes: 1024, percent: 25 },
    { bytes: 32_768, percent: 25 },
  ]);
});

test('commas part the directions, and the last covers the rest', () => {
  const { blockSizeBytes, blockSizes } = parseBlockSize('512,4K-64K');
  expect(blockSizeBytes).toBe(65_536);
  expect(blockSizes.read.sizes).toEqual([{ bytes: 512, percent: 100 }]);
  expect(blockSizes.trim).toEqual({ kind: 'range', minBytes: 4096, maxBytes: 65_536 });
  expect(parseDistribution('zoned:60/10:40/90,50/50:50/50').write.zones[0]).toEqual({
    accessPercent: 50,
    rangePercent: 50,
  });
});

test('a decimal comma is not taken for a second direction', () => {
  expect(parseBlockSize('1,5M')).toEqual({ blockSizeBytes: 1_572_864 });
  expect(parseDistribution('zipf:1,2').write.theta).toBe(1.2);
});

test('mistakes are named', () => {
  expect(() => parseDistribution('zoned:60/10:30/20')).toThrow('add up to 90');
  expect(() => parseDistribution('zipg:1.2')).toThrow('Did you mean "zipf"?');
  expect(() => parseDistribution('pareto:2')).toThrow('between 0 and 1');
});

test('any text gives finite numbers or a clean error', () => {
  const pieces = fc.constantFrom(
    'zipf',
    'zoned',
    'normal',
    'pareto',
    '4K',
    '50',
    '0.5',
    '1e999',
    ':',
    '/',
    ',',
    '-',
    ' ',
  );
  fc.assert(
    fc.property(fc.array(pieces), fc.constantFrom(parseBlockSize, parseDistribution), (parts, parse) => {
      let value;
      try {
        value = parse(parts.join(''));
      } catch (error) {
        return error instanceof InputError;
      }
      return !JSON.stringify(value).includes('null');
    }),
    { seed: 3, numRuns: 5000 },
  );
});
