import { expect, test } from 'vitest';
import { near } from '../../support/closeness.js';
import { toolFixture, toolTests } from '../../support/tool-outputs.js';

const TERSE = toolFixture('fio.terse');
const [MIX] = TERSE.split('\n');
/** The first job's line, with these fields, which count from 1 as in fio's HOWTO, and no disk statistics. */
const line = (changes) =>
  `${MIX.split(';')
    .slice(0, 121)
    .map((field, index) => changes[index + 1] ?? field)
    .join(';')}\n`;
const reader = (name, share) => line({ 3: name, 44: `${share}%`, 45: 3980, 47: 0 });
const countsOf = (text) => toolTests(text).map(({ total }) => total['IOs Total']);

test("terse gives the text's figures, with counts that its whole IOPS lack", () => {
  const [mix, log] = toolTests(TERSE);
  expect(mix.total).toMatchObject(
    near({ 'IOPS Read': 1000 / 1.005, 'IOs Write': 500, 'Avg Latency Read': 0.51937 }, 4),
  );
  expect(log.total).toMatchObject(near({ 'IOPS Total': 50 / 1.003, '2-nines Percentile Total': 3.49 }, 2));
});

test("a line's share of its group tells jobs that ran together from appended runs", () => {
  expect(countsOf(reader('a', 50) + reader('a', 50))).toEqual([2000]);
  expect(countsOf(reader('a', 100) + reader('b', 100))).toEqual([1000, 1000]);
  expect(countsOf(reader('a', 50).repeat(4))).toEqual([2000, 2000]);
  expect(toolTests(TERSE + TERSE)).toHaveLength(4);
});

test('reads that may verify the writes are neither added to them nor lost', () => {
  expect(countsOf(line({ 6: 2000, 7: 4000, 8: 1000, 9: 500 }))).toEqual([500, 500]);
});

test.each([
  [line({ 5: 5 }), /ended with error 5/],
  [`${line({}).trim()};3;5\n`, /met 3 I\/O errors/],
  [line({ 6: 0, 47: 0 }), /--terse-version=4/],
  [MIX.slice(0, 600), /ends before its report does/],
])('a job that failed or was cut has no figures: %#', (text, message) => {
  expect(toolTests(text)).toMatchObject([{ failure: { message: expect.stringMatching(message) } }]);
});

test.each([
  [line({ 7: 'x' }), /^out:1: field 7 is not a number/],
  [line({ 7: 9000 }), /are not 9000 KiB a second/],
  [line({ 43: '1;2' }), /not those of a terse line/],
])('an edited line is refused: %#', (text, message) => {
  expect(() => toolTests(text)).toThrow(message);
});
