import { expect, test } from 'vitest';
import { InputError } from '../../../src/index.js';
import { planOf } from '../../support/recipes.js';

const one = (options) => `await test({ description: 'a', ...r, ${options} });`;

test.each([
  [one('blocksize: 4096'), '"blocksize" is not an option here. Did you mean "blockSize"?'],
  [one('queue_depth: 4'), 'Did you mean "queueDepth"?'],
  [
    one('streams: [{ rateLimt: 1 }]'),
    'streams[0]: "rateLimt" is not an option here. Did you mean "rateLimit"?',
  ],
  [one("blockSize: '4X'"), 'blockSize: "4X" is not a size.'],
  [one('blockSize: 4'), 'A bare number is bytes'],
  [one("blockSize: '5G'"), 'over the limit of 4G'],
  [one('blockSize: undefined'), 'blockSize is missing.'],
  [one('runTime: undefined'), 'runTime is missing.'],
  [one('writePercentage: 101'), 'writePercentage must be a number from 0 to 100, not 101.'],
  [one("queueDepth: '4'"), 'queueDepth must be a whole number from 1 to 2048, not "4".'],
  [one("accessPattern: 'randon'"), 'Did you mean "random"?'],
  [one('threads: 8'), '8 threads cannot share queueDepth 4'],
  [one("queueDepth: 2048, blockSize: '16M'"), '32 GiB in flight, over the limit of 8 GiB'],
  [one('streams: [{ count: 200 }, { count: 200 }]'), '400 streams are over the limit of 256'],
  [one("streams: [{ name: 'a' }, { name: 'a' }]"), 'two streams are named "a"'],
  [one("streams: [{ name: 'total' }, {}]"), 'cannot be named "total"'],
  [one("accessPattern: 'sequential', distribution: 'zipf:1.2'"), "distribution needs accessPattern 'random'"],
  [one("limits: { 'IOPS Totl': { min: 1 } }"), 'Did you mean "IOPS Total"?'],
  [one("size: '1T'"), 'needs 1 TiB, but its share of the target is'],
  [one("xmlProfile: 'sample.xml'"), 'cannot stand beside xmlProfile'],
  [
    "await test({ description: 'a', runTime: 1, xmlProfile: 'sample.xml', targetCount: 3 });",
    'the target count is 3',
  ],
  [one('') + one(''), 'another test is already described as "a"'],
  ['await test();', 'the options must be an object'],
  ["await idle('soon');", '"soon" is not a time.'],
  ["await exec(['no-such-program-anywhere']);", '"no-such-program-anywhere" is not installed'],
  ["await background({ description: 'b' });", 'give exactly one of'],
  ['await matrix({ accessPatterns: [] });', 'accessPatterns must not be empty'],
  ["await include('qiuck.ts');", 'There is no recipe "qiuck.ts"'],
  ["await include('./recipe.ts');", 'includes nest more than 16 deep'],
  ['await tets({});', 'tets is not defined'],
  ['await test({ a: 1 b: 2 });', 'syntax error'],
  ["for (;;) idle('1s');", 'more than 20000 steps'],
  [`try { ${one('threads: 8')} } catch {}`, '8 threads cannot share'],
  [one('threads: 8').replace('await ', ''), '8 threads cannot share'],
])('%s is refused with its file and line', async (body, words) => {
  const error = await planOf(body).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/recipe\.ts:4: /);
  expect(error.message).toContain(words);
});
