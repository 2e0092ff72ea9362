import { RequestSource } from '../../../src/engine/requests/request-source.js';
import { parseDistribution } from '../../../src/model/workload/spelling.js';
import { randomWrites } from '../../support/generator-loads.js';

export const BLOCK = 4096;

export const sourceOf = (settings, blocks, { seed = 1, team = undefined } = {}) =>
  new RequestSource(randomWrites(settings), blocks * BLOCK, seed, team);

export function take(source, count) {
  const requests = [];
  while (requests.length < count && source.next()) {
    requests.push({ direction: source.direction, offset: source.offsetBytes, length: source.lengthBytes });
  }
  return requests;
}

/** The share of the offsets that fell on each block. */
export function sharesOf(offsets, blocks) {
  const counts = new Array(blocks).fill(0);
  for (const offset of offsets) counts[offset / BLOCK]++;
  return counts.map((count) => count / offsets.length);
}

export function drawShares(spelling, blocks, draws) {
  const source = sourceOf({ distribution: parseDistribution(spelling) }, blocks);
  return sharesOf(
    Array.from({ length: draws }, () => source.next() && source.offsetBytes),
    blocks,
  );
}

export const hottestFirst = (shares) => shares.toSorted((a, b) => b - a);

/** Kolmogorov's distance: the widest gap between the running sums of two lists of shares. */
export function distance(shares, others) {
  let gap = 0;
  return Math.max(...shares.map((share, index) => Math.abs((gap += share - others[index]))));
}
