import { expect, test } from 'vitest';
import { fioDirection, fioJob, fioJson, toolTests } from '../../support/tool-outputs.js';

const reader = (name, iops, options, rest) =>
  fioJob(name, { rw: 'randread', ...options }, { read: fioDirection(iops), ...rest });
const ratesOf = (text) => toolTests(text).map(({ total }) => total['IOPS Total']);

test.each([
  ['wait_for', { wait_for: 'a' }, {}, [1000, 500]],
  ['a delay beyond the first', { startdelay: '20' }, {}, [1000, 500]],
  ['a delay as long as the first', { startdelay: '10000ms' }, {}, [1000, 500]],
  ['a short delay', { startdelay: '1' }, {}, [1500]],
  ['stonewall', { stonewall: '' }, { groupid: 1, elapsed: 11 }, [1000, 500]],
  ['new_group', { new_group: '1' }, { groupid: 1 }, [1500]],
  ['a new group and the time for two', {}, { groupid: 1, elapsed: 21 }, [1000, 500]],
  ['a new group and the time for one', {}, { groupid: 1, elapsed: 11 }, [1500]],
])('a second job with %s', (_, options, rest, rates) => {
  expect(ratesOf(fioJson([reader('a', 1000), reader('b', 500, options, rest)]))).toEqual(rates);
});

test('the starts that later versions state outweigh the options', () => {
  const jobs = [0, 30, 30.1].map((seconds, groupid) =>
    reader('a', 100, {}, { groupid, job_start: 1.7e12 + 1000 * seconds }),
  );
  expect(ratesOf(fioJson(jobs))).toEqual([100, 200]);
});

test('where the time is too short for all groups and enough for any two, that is said', () => {
  const tests = toolTests(
    fioJson([0, 1, 2].map((groupid) => reader('a', 100, {}, { groupid, elapsed: 21 }))),
  );
  expect(tests.map(({ warnings }) => warnings[0].detail)).toEqual(
    Array(3).fill(expect.stringMatching(/same time/)),
  );
});

test('appended runs are all kept, also beside one that failed or was cut', () => {
  const [first, again] = [fioJson([reader('a', 100)]), fioJson([reader('a', 101)], 1_700_000_011)];
  expect(ratesOf(first + again + fioJson([reader('b', 500)], 1_700_000_030))).toEqual([100, 101, 500]);
  expect(ratesOf(first + fioJson([reader('a', 101)]))).toEqual([100, 101]);
  expect(ratesOf(first.slice(0, 200) + again)).toEqual([undefined, 101]);
  expect(ratesOf(`fio: terminating on signal 2\n${first}${again}`)).toEqual([undefined, 101]);
});

test('of the reports of --status-interval only the last counts', () => {
  const after = (seconds, iops) =>
    fioJson([fioJob('a', {}, { read: fioDirection(iops, { seconds }) })], 1_700_000_000 + seconds);
  expect(ratesOf(after(10, 90) + after(20, 95) + after(30, 100))).toEqual([100]);
});
