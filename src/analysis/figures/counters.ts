import { type Refresh, stepBytesOf, type WriteCounter } from '../../model/results/health.js';
import { formatBytes } from '../../model/units.js';

/** A number of bytes, and how far off it can be. */
export interface Amount {
  bytes: number;
  slackBytes: number;
}

export interface Ratio {
  value: number;
  low: number;
  high: number;
}

/** How far a counter moved between two readings, or the reason why that is not known. */
export function counterGrowth(
  label: 'host' | 'NAND',
  before: WriteCounter,
  after: WriteCounter,
  expectedBytes: number,
): Amount | string {
  if (before.unitBytes !== after.unitBytes || before.source !== after.source)
    return `the ${label} counter came from different sources before and after the test`;
  const counts = BigInt(after.count) - BigInt(before.count);
  if (counts < 0n) return `the ${label} counter fell during the test`;
  // Each reading is rounded to a step, so their difference is off by less than one step.
  const slackBytes = stepBytesOf(after);
  if (counts > 0n) return { bytes: Number(counts) * after.unitBytes, slackBytes };
  if (expectedBytes < 2 * slackBytes)
    return `the ${label} counter is too coarse: it moves in steps of ${formatBytes(slackBytes)}, and the test wrote ${formatBytes(expectedBytes)}`;
  return BigInt(after.count) === 0n
    ? `the ${label} counter reads zero`
    : `the ${label} counter is stuck: it did not move while ${formatBytes(expectedBytes)} were written`;
}

/**
 * What a lagging counter would have grown by, from its growth between its first and last refresh. Unless the test was
 * `steady`, the part outside them may have cost anything from nothing to twice as much.
 */
export function growthBetweenRefreshes(
  label: 'host' | 'NAND',
  counter: WriteCounter,
  refreshes: readonly Refresh[],
  { writtenBytes, steady }: { writtenBytes: number; steady: boolean },
): Amount | string {
  const [first, last] = [refreshes[0], refreshes.at(-1)];
  if (!first || !last || first === last)
    return `the ${label} counter is stuck or lags: it was refreshed ${first ? 'only once' : 'at no time'} in the test. Some drives do so every ten minutes, and need a test of over 20`;
  const between = {
    bytes: last.applicationBytes - first.applicationBytes,
    slackBytes: first.applicationSlackBytes + last.applicationSlackBytes,
  };
  const moved = counterGrowth(
    label,
    { ...counter, count: first.count },
    { ...counter, count: last.count },
    between.bytes,
  );
  if (typeof moved === 'string') return moved;
  const ratio = ratioOf(moved, between);
  const unseenShare = steady || label === 'host' ? 0 : Math.max(0, 1 - between.bytes / writtenBytes);
  const bytes = ratio.value * writtenBytes;
  return { bytes, slackBytes: bytes * (uncertainty(ratio) + unseenShare) };
}

export function ratioOf(top: Amount, bottom: Amount): Ratio {
  return {
    value: top.bytes / bottom.bytes,
    low: Math.max(0, top.bytes - top.slackBytes) / (bottom.bytes + bottom.slackBytes),
    high: (top.bytes + top.slackBytes) / Math.max(0, bottom.bytes - bottom.slackBytes),
  };
}

/** The larger distance from the value to an end of its range, as a share of the value. */
export function uncertainty({ value, low, high }: Ratio): number {
  return Math.max(value - low, high - value) / value;
}
