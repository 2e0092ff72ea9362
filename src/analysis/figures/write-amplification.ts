import type { CounterSample } from '../../model/results/health.js';
import type { TestResult } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatBytes, KIB } from '../../model/units.js';
import {
  type Amount,
  counterGrowth,
  growthBetweenRefreshes,
  type Ratio,
  ratioOf,
  uncertainty,
} from './counters.js';

/** A ratio less sure than this is given with its range. */
const EXACT_ENOUGH = 0.02;
/** A ratio less sure than this is not given. */
const TOO_COARSE = 0.25;
/** Caches hold some writes back, so a counter may lag this far behind what was written to it. */
const LEAST_SHARE = 0.9;
/** 512-byte writes to a full drive that maps 16 KiB units reach about 250. Beyond this, the unit is wrong. */
const MOST_AMPLIFICATION = 1000;

export interface Amplification {
  filesystem?: Ratio;
  drive?: Ratio;
  total?: Ratio;
  nandBytes?: number;
  warnings: Warning[];
}

function sumWrites(test: TestResult, key: 'bytes' | 'ios'): number {
  return test.streams.reduce((sum, stream) => sum + (stream.write?.[key] ?? 0), 0);
}

/** What the engine wrote between the readings. Another tool's run has only the test's own total. */
function applicationWrites(test: TestResult, before: CounterSample, after: CounterSample): Amount {
  if (before.applicationBytes === undefined || after.applicationBytes === undefined)
    return { bytes: sumWrites(test, 'bytes'), slackBytes: 0 };
  return {
    bytes: after.applicationBytes - before.applicationBytes,
    slackBytes: (before.applicationSlackBytes ?? 0) + (after.applicationSlackBytes ?? 0),
  };
}

function doubtAboutHost(test: TestResult, host: Amount, application: Amount): string | undefined {
  const { low, high } = ratioOf(host, application);
  // A filesystem can add a few journal and metadata blocks to each write, but cannot multiply large ones.
  const most = 3 + (16 * KIB * sumWrites(test, 'ios')) / sumWrites(test, 'bytes');
  if (high >= LEAST_SHARE && (low <= most || test.background?.length)) return undefined;
  const cause = high < LEAST_SHARE ? 'the writes stayed in a cache' : 'something else wrote to the drive';
  return `the host counter shows ${formatBytes(host.bytes)} where the test wrote ${formatBytes(application.bytes)}, so its unit is wrong or ${cause}`;
}

function doubtAboutNand(test: TestResult, nand: Amount, written: Amount): string | undefined {
  const { low, high } = ratioOf(nand, written);
  const shrinks = test.streams.some(({ workload }) => workload.compressibility || workload.dedupePercentage);
  if (low <= MOST_AMPLIFICATION && (high >= LEAST_SHARE || shrinks)) return undefined;
  const cause = high < LEAST_SHARE ? ' or it leaves out a cache' : '';
  return `the NAND counter shows ${formatBytes(nand.bytes)} for ${formatBytes(written.bytes)} written, so its unit is wrong${cause}`;
}

const span = ({ low, high }: Ratio): string =>
  Number.isFinite(high) ? `between ${low.toFixed(2)} and ${high.toFixed(2)}` : `above ${low.toFixed(2)}`;

/** The three ratios of a test that wrote, as far as the drive's counters bear them out. */
export function writeAmplification(test: TestResult): Amplification {
  if (!test.counters || sumWrites(test, 'bytes') === 0) return { warnings: [] };
  const { before, after, lagging } = test.counters;
  const steady = test.steadyState?.verdict === 'steady';
  const application = applicationWrites(test, before, after);
  const unavailable = (detail: string): Warning => ({ kind: 'waf-unavailable', detail });
  if (application.bytes <= 0) return { warnings: [unavailable('nothing was written between the readings')] };

  const reasons = new Set<string>();
  function growth(label: 'host' | 'NAND', key: 'hostWritten' | 'nandWritten'): Amount | undefined {
    const [first, last] = [before.health[key], after.health[key]];
    const refreshes = lagging?.[key];
    const moved =
      first && last
        ? refreshes
          ? growthBetweenRefreshes(label, last, refreshes, { writtenBytes: application.bytes, steady })
          : counterGrowth(label, first, last, application.bytes)
        : ((first ? after : before).health.missingReason ?? `the drive has no ${label} write counter`);
    if (typeof moved !== 'string') return moved;
    reasons.add(moved.replace(/\.$/, ''));
    return undefined;
  }
  const host = growth('host', 'hostWritten');
  let nand = growth('NAND', 'nandWritten');

  // The host counter is the only one that can be checked. If it is off, its neighbour is not believed either.
  const hostDoubt = host && doubtAboutHost(test, host, application);
  if (hostDoubt) return { warnings: [unavailable(hostDoubt)] };
  const nandDoubt = nand && doubtAboutNand(test, nand, host ?? application);
  if (nandDoubt) {
    reasons.add(nandDoubt);
    nand = undefined;
  }
  const shared = test.background?.length && (!host || ratioOf(host, application).low > 1 / LEAST_SHARE);
  if (shared && host) reasons.add('background work wrote too, so only the drive’s own ratio is known');

  const result: Amplification = { warnings: [] };
  const ranges: string[] = [];
  const ratios = [
    ['drive', nand, host],
    ['filesystem', host, shared ? undefined : application],
    ['total', nand, shared ? undefined : application],
  ] as const;
  for (const [name, top, bottom] of ratios) {
    if (!top || !bottom) continue;
    const ratio = ratioOf(top, bottom);
    if (uncertainty(ratio) > TOO_COARSE) {
      reasons.add(`the counters are too coarse for so short a test (${name} ratio ${span(ratio)})`);
      continue;
    }
    result[name] = ratio;
    if (uncertainty(ratio) > EXACT_ENOUGH) ranges.push(`${name} ${span(ratio)}`);
  }
  if (result.drive ?? result.total) result.nandBytes = nand?.bytes;
  if (reasons.size > 0) result.warnings.push(unavailable([...reasons].join('; ')));
  if (ranges.length > 0) result.warnings.push({ kind: 'waf-coarse', detail: ranges.join(', ') });
  return result;
}
