// Our offsets beside those that fio logs for the same setting.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { BLOCK, distance, drawShares, hottestFirst, sharesOf } from '../../engine/requests/support.js';
import { hasTools } from '../../support/needs.js';
import { scratchDirectory } from '../../support/scratch.js';

const BLOCKS = 1024;
const DRAWS = 100_000;

async function fioShares(spelling) {
  const cwd = scratchDirectory();
  const job = `--name=a --ioengine=null --rw=randread --bs=${BLOCK} --size=${BLOCKS * BLOCK} --io_size=${DRAWS * BLOCK}`;
  await execa(
    'fio',
    [...job.split(' '), '--norandommap', `--random_distribution=${spelling}`, '--write_iolog=log'],
    { cwd },
  );
  const reads = readFileSync(join(cwd, 'log'), 'utf8').matchAll(/ read (\d+) /g);
  return sharesOf(
    Array.from(reads, ([, offset]) => Number(offset)),
    BLOCKS,
  );
}

describe.skipIf(!hasTools('fio'))("fio's offsets", () => {
  test.each(['random', 'zoned:60/10:30/20:8/30:2/40'])('for %s lie where ours do', async (spelling) => {
    expect(distance(drawShares(spelling, BLOCKS, DRAWS), await fioShares(spelling))).toBeLessThan(0.01);
  });

  test.each(['zipf:0.8', 'zipf:1.2', 'pareto:0.2', 'pareto:0.9', 'normal:5', 'normal:40'])(
    'for %s are as concentrated as ours',
    async (spelling) => {
      const [ours, theirs] = [drawShares(spelling, BLOCKS, DRAWS), await fioShares(spelling)];
      expect(distance(hottestFirst(ours), hottestFirst(theirs))).toBeLessThan(0.03);
    },
  );
});
