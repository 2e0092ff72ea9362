import { sumOf } from '../../../model/sum.js';
import { staleShare } from '../../../model/workload/steady-profile.js';
import type { Distribution } from '../../../model/workload/workload.js';
import { MAPPING_UNIT_BYTES } from '../../../model/workload/write-pattern.js';
import type { Writer } from './writers.js';

/** Shares of the range and of the writes, both from 0 to 1. */
interface Band {
  range: number;
  writes: number;
}

/** A smaller zone cannot hold enough of the spare flash to matter. */
const LEAST_ZONE_PERCENT = 2;
const BANDS = 200;
const MOST_PASSES = 1e6;

/** Bands that widen from the hottest place on, from the share of the writes that the hottest `range` takes. */
function bandsOf(places: number, writesWithin: (range: number) => number): Band[] {
  const edges = [0, ...Array.from({ length: BANDS + 1 }, (_, band) => places ** (band / BANDS - 1))];
  return edges.slice(1).map((edge, band) => ({
    range: edge - edges[band]!,
    writes: (writesWithin(edge) - writesWithin(edges[band]!)) / (writesWithin(1) - writesWithin(0)),
  }));
}

/** Hot and cold places that lie scattered among each other, as src/engine/requests/distributions.ts draws them. */
function scatteredBands(distribution: Distribution, places: number): Band[] {
  switch (distribution.kind) {
    case 'zipf': {
      const power = 1 - distribution.theta || 1e-6;
      return bandsOf(places, (range) => (range * places + 0.5) ** power / power);
    }
    case 'pareto': {
      const power = Math.min(distribution.power, 1 - distribution.power);
      return bandsOf(places, (range) => range ** (Math.log(1 - power) / Math.log(power)));
    }
    case 'normal': {
      const sigma = Math.hypot(1 / 12, Math.min(0.5, distribution.deviationPercent / 100) / Math.sqrt(12));
      const heights = Array.from({ length: BANDS }, (_, band) =>
        Math.exp(-(((band + 0.5) / BANDS / 2 / sigma) ** 2) / 2),
      );
      const total = sumOf(heights, (height) => height);
      return heights.map((height) => ({ range: 1 / BANDS, writes: height / total }));
    }
    default:
      return [{ range: 1, writes: 1 }];
  }
}

function passesToRewrite(share: number, bands: readonly Band[]): number {
  const rewritten = (passes: number): number =>
    sumOf(bands, ({ range, writes }) => range && -range * Math.expm1((-passes * writes) / range));
  let passes = 0.01;
  while (passes < MOST_PASSES && rewritten(passes) < share) passes *= 1.05;
  return passes;
}

/**
 * What a writer must write before the blocks that a fill left in its coldest part are stale enough to be collected.
 * Until then the hot part has the spare flash to itself, and its rate can look level for many capacities.
 */
export function bytesToAgeColdest({ workload, rangeBytes }: Writer, flashPerData: number): number {
  const distribution = workload.distribution?.write ?? { kind: 'uniform' };
  const stale = staleShare(flashPerData);
  if (distribution.kind === 'zoned') {
    const coolness = distribution.zones
      .filter(({ accessPercent, rangePercent }) => accessPercent > 0 && rangePercent >= LEAST_ZONE_PERCENT)
      .map(({ accessPercent, rangePercent }) => rangePercent / accessPercent);
    return -Math.log1p(-stale) * Math.max(1, ...coolness) * rangeBytes;
  }
  const places = Math.max(2, rangeBytes / Math.max(MAPPING_UNIT_BYTES, workload.alignmentBytes));
  return passesToRewrite(stale, scatteredBands(distribution, places)) * rangeBytes;
}
