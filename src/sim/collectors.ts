import { Random } from '../engine/requests/random.js';
import { type Blocks, NONE, PAGES_PER_BLOCK } from './blocks.js';

/** Chooses the sealed block to collect next. It is told the emptiest. */
export type Collector = (emptiest: number) => number;

const SAMPLES = 16;

/** The figures of SSD-iq's two-region FIFO collector (gabriel-haas/ssdiq). */
const SCANNED_SHARE = 0.7;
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
 * Leaves the youngest blocks alone, so that hot pages have time to die. Of the others it takes the oldest that is empty
 * enough, and asks for less, step by step, while none is.
 */
function twoRegion(blocks: Blocks): Collector {
  const { count, validPages, younger } = blocks;
  const stepsShort = Int32Array.from({ length: PAGES_PER_BLOCK + 1 }, (_, valid) =>
    Math.max(0, Math.floor((valid / PAGES_PER_BLOCK - WANTED_VALID_SHARE) / VALID_SHARE_STEP) + 1),
  );
  const scanned = Math.ceil(SCANNED_SHARE * count);
  return (emptiest) => {
    const fewestPossible = stepsShort[validPages[emptiest]!]!;
    let best = NONE;
    let fewest = stepsShort[PAGES_PER_BLOCK]!;
    let block = blocks.oldest();
    for (let seen = 0; seen < scanned && block !== count && fewest > fewestPossible; seen++) {
      const steps = stepsShort[validPages[block]!]!;
      if (steps < fewest) [best, fewest] = [block, steps];
      block = younger[block]!;
    }
    return best === NONE ? emptiest : best;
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
