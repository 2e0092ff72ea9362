import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/model/errors.js';
import { decodeText } from '../../../src/model/text/decode.js';
import { parseLimitsFile, readLimitsFile } from '../../../src/report/settings/limits-file.js';
import { parsePolicyFile, readPolicies } from '../../../src/report/settings/policy-file.js';
import { savedFile } from '../../support/cohorts.js';
import { damaged } from '../../support/damaged-input.js';

const LIMITS = `Größe 4K:
  IOPS Total:
    min: 100000
  2-nines Percentile Total:
    max: 1.5
`;
const RULES = [
  { pattern: 'Größe 4K', limits: { 'IOPS Total': { min: 100_000 } } },
  { pattern: 'Größe 4K', limits: { '2-nines Percentile Total': { max: 1.5 } } },
];
const POLICY = `name: Database
metrics:
  IOPS Total: 2
  3-nines Percentile Total: 0.5
tests:
  - W Mix: 30
    weight: 5
  - Access Size: [8K, 16]
    Access Type: random
    weight: 2
otherTests: 0
`;

const SAVED_AS = {
  'UTF-8 with a mark': (text) => `\uFEFF${text}`,
  'UTF-16 with CRLF': (text) => iconv.encode(text.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true }),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  'decimal commas': (text) => text.replace(/(\d)\.(\d)/g, '$1,$2'),
  'other case and spacing': (text) =>
    text.replace('IOPS Total', 'iops  total ').replace(/min|metrics|weight/g, (word) => word.toUpperCase()),
  'no-break spaces': (text) => text.replaceAll(': ', ':\u00a0'),
};

describe.each(Object.entries(SAVED_AS))('saved with %s', (_, save) => {
  test('limits are the same', () => {
    expect(readLimitsFile(savedFile('my limits é.yaml', save(LIMITS)))).toEqual(RULES);
  });

  test('a policy is the same', () => {
    const [policy] = readPolicies([savedFile('policy.yaml', save(POLICY))]).ownPolicies;
    expect(policy).toMatchObject({
      name: 'Database',
      method: 'scaled',
      metrics: { 'IOPS Total': 2, '3-nines Percentile Total': 0.5 },
    });
    const shapes = [
      { 'W Mix': 30 },
      { 'W Mix': 30, 'Access Size': 8, 'Access Type': 'random' },
      { 'Access Size': 16 },
    ];
    expect(shapes.map((shape) => policy.testWeight({ shape }))).toEqual([5, 10, 0]);
  });
});

test.each([
  ['tabs', LIMITS.replace(/ {2}/g, '\t')],
  ['grouped digits and a time', LIMITS.replace('100000', '100 000').replace('1.5', '1500us')],
  ['JSON', '{"Größe 4K":{"IOPS Total":{"min":1e5},"2-nines Percentile Total":{"max":1.5}}}'],
])('limits written with %s are the same', (_, text) => {
  expect(parseLimitsFile(text, 'f')).toEqual(RULES);
});

test.each([
  ['a:\n  IOPS Totl: { min: 1 }', /^f:2: .*Did you mean "IOPS Total"/],
  ['a:\n  IOPS Total:\n    min: 100,000', /^f:3: "100,000" could mean 100000 or 100.000/],
  ['a: { IOPS Total: { min: 1,5 } }', /^f:1: a comma inside/],
  ['a: { IOPS Total: { least: 1 } }', /Use min or max/],
  ['a: { IOPS Total: { min: 1 } }\nA: { IOPS Total: { min: 2 } }', /^f:2: "A" stands here twice/],
  ['', /expected something like/],
  ['['.repeat(10_000), /nested too deeply/],
])('limits %# are refused with the line and the cause', (text, message) => {
  expect(() => parseLimitsFile(text, 'f')).toThrow(message);
});

test.each([
  ['metrix: { IOPS Total: 1 }', /^f:1: .*Did you mean "metrics"/],
  ['metrics: { IOPS Total: 1 }\ntests:\n  - Test Description: *reads', /^f:3: .*quotes/],
  ['metrics: { CPU Util: 1 }', /neither good nor bad/],
  ['metrics: { IOPS Total: -1 }', /"-1" is not a weight/],
  ['metrics: { IOPS Total: 0 }', /every weight is 0/],
  ['metrics: { IOPS Total: 1 }\ntests:\n  - QD: 1', /^f:3: this rule has no weight/],
])('the policy %j is refused with the line and the cause', (text, message) => {
  expect(() => parsePolicyFile(text, 'f')).toThrow(message);
});

test.each([
  ['windows-1251', 'База'],
  ['gbk', '数据库'],
  ['shift_jis', 'データ表'],
])('a name saved in %s is refused, and a comment is not', (encoding, word) => {
  const read = (text) => readLimitsFile(savedFile('f.yaml', iconv.encode(text, encoding)));
  expect(read(`# ${word}\nIOPS Total: { min: 1 }`)).toHaveLength(1);
  expect(() => read(`\n${word}: { IOPS Total: { min: 1 } }`)).toThrow(/f.yaml:2: .*Save the file as UTF-8/);
});

test('a pattern may begin with a star, without quotes', () => {
  expect(parseLimitsFile('* reads: { IOPS Total: { min: 1 } }', 'f')).toMatchObject([{ pattern: '* reads' }]);
});

test('a policy cannot take the name of a built-in score', () => {
  expect(() => readPolicies([savedFile('azure.yaml', 'metrics: { IOPS Total: 1 }')])).toThrow(
    /already a score named/,
  );
});

test.each([
  [
    'limits',
    LIMITS,
    (text) =>
      parseLimitsFile(text, 'f').flatMap(({ limits }) => Object.values(limits).flatMap(Object.values)),
  ],
  ['policy', POLICY, (text) => Object.values(parsePolicyFile(text, 'f').metrics)],
])('a damaged %s file gives finite numbers or a clean error', (_, text, numbersOf) => {
  const property = fc.property(damaged(Buffer.from(text)), (bytes) => {
    try {
      return numbersOf(decodeText(bytes, 'f').text).every(Number.isFinite);
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});
