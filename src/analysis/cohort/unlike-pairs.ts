import { sumOf } from '../../model/sum.js';
import { quoted } from '../names.js';
import type { CohortTest, Drive, Measured, Measurement } from './cohort.js';
import { findPlacementPairs } from './related-tests.js';

/** Write amplification follows the mix of hot and cold writes, so a pair must agree on it this closely. */
const TOLERANCE = 0.05;

const writeRate = ({ figures }: Measured): number => figures['MB/sec Write'] ?? 0;
const apart = (a: number, b: number): boolean => Math.abs(a - b) > TOLERANCE * Math.max(a, b);

/** Unpaced writes are meant to go faster with placement, so of those only each stream's share is held. */
function howTheyDiffer(unplaced: Measurement, placed: Measurement): string | undefined {
  const [first, second] = [writeRate(unplaced), writeRate(placed)];
  if (placed.shape['Requested Rate (MB/sec)'] !== undefined && apart(first, second))
    return `it wrote ${second.toPrecision(3)} MB/s against ${first.toPrecision(3)}`;
  const shares = ({ streams }: Measurement): number[] =>
    streams.map((stream) => writeRate(stream) / sumOf(streams, writeRate));
  const [before, after] = [shares(unplaced), shares(placed)];
  const index = after.findIndex((share, each) => apart(share, before[each] ?? share));
  if (index < 0) return undefined;
  const percent = (share: number): string => `${(100 * share).toPrecision(3)}%`;
  return `${quoted(placed.streams[index]!.name)} had ${percent(after[index]!)} of the writes against ${percent(before[index]!)}`;
}

/** Warns where the write amplification with and without placement is not that of one load. */
export function warnOfUnlikePairs(drives: readonly Drive[], tests: readonly CohortTest[]): void {
  for (const pair of findPlacementPairs(drives, tests)) {
    for (const drive of drives) {
      const [unplaced, placed] = [drive.tests.get(pair.unplaced.key), drive.tests.get(pair.placed.key)];
      if (unplaced?.status !== 'complete' || placed?.status !== 'complete') continue;
      const how = howTheyDiffer(unplaced, placed);
      if (how)
        placed.warnings.push({ kind: 'loads-differed', detail: `${how} in ${quoted(unplaced.description)}` });
    }
  }
}
