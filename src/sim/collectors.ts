import { Random } from '../engine/requests/random.js';
import { type Blocks, PAGES_PER_BLOCK } from './blocks.js';

/** Chooses the sealed block to collect next. It is told the emptiest. */
export type Collector = (emptiest: number) => number;

const SAMPLES = 16;

/** The figures of SSD-iq's two-region FIFO collector (gabriel-haas/ssdiq). */
const SWEPT_SHARE = 0.7;
const WANTED_VALID_SHARE = 0.7;
const VALID_SHARE_STEP = 0.05;

function sampled({ count, validPages }: Blocks): Collector {
  const random = new Random(count);
  return (emptiest) => {
    let [best, least] = [emptiest, PAGES_PER_BLOCK];
    for (let sample = 0; sample < SAMPLES; sample++) {
      const block = (random.int32() >>> 1) % count;
      if (validPages[block]! < least) least = validPages[(best = block)]!;
    }
    return best;
  };
}

/**
 * Sweeps from the oldest block, and takes each that is empty enough. It starts again well before the youngest, so that
 * hot pages have time to die, and each new start asks for less, until a block's worth of room has been won.
 */
function twoRegion(blocks: Blocks): Collector {
  const { count, validPages, younger } = blocks;
  let [block, seen, restarts, pagesWon] = [count, 0, -1, 0];
  return (emptiest) => {
    for (;;) {
      if (block === count || validPages[block]! > PAGES_PER_BLOCK || seen >= SWEPT_SHARE * count) {
        [block, seen] = [blocks.oldest(), 0];
        restarts++;
      }
      const wantedShare = WANTED_VALID_SHARE + restarts * VALID_SHARE_STEP;
      if (wantedShare > 1) {
        restarts = 0;
        return emptiest;
      }
      const victim = block;
      block = younger[victim]!;
      seen++;
      if (validPages[victim]! >= wantedShare * PAGES_PER_BLOCK) continue;
      pagesWon += PAGES_PER_BLOCK - validPages[victim]!;
      if (pagesWon >= PAGES_PER_BLOCK) restarts = pagesWon = 0;
      return victim;
    }
  };
}

/** With `movesApart`, collected pages go to an open block of their own, not among new writes. */
export const COLLECTORS = {
  greedy: { movesApart: false, create: (): Collector => (emptiest) => emptiest },
  oldest: {
    movesApart: false,
    create:
      (blocks): Collector =>
      () =>
        blocks.oldest(),
  },
  sampled: { movesApart: true, create: sampled },
  'two-region': { movesApart: true, create: twoRegion },
} satisfies Record<string, { movesApart: boolean; create: (blocks: Blocks) => Collector }>;
export type CollectorName = keyof typeof COLLECTORS;
