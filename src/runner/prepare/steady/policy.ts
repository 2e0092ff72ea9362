import { isFioRule, SNIA_WINDOW_ROUNDS, type Tolerance } from '../../../model/results/steady-rule.js';
import type { SteadyRule, SteadySettings } from '../../../model/results/steady-state.js';
import { sumOf } from '../../../model/sum.js';
import type { Workload } from '../../../model/workload/workload.js';
import { inWholeUnits, rewritesInOrder } from '../../../model/workload/write-pattern.js';
import { type AgeingStream, isSlow, planAgeing } from './ageing.js';
import { bytesToAgeColdest } from './cold.js';
import { bytesPerFlashByte, extentBytes, fragmentingWriters, type Writer } from './writers.js';

export interface PolicyRequest {
  settings: SteadySettings;
  testSeconds: number;
  demoMode: boolean;
  /** The drive's capacity, when the run has all of it. Default: the sum of the streams' ranges. */
  capacityBytes?: number;
  /** Its flash, spare included, where that is known. */
  flashBytes?: number;
  start?: Start;
}

/** The drive is believed to be in the load's steady state already, and the rounds are to confirm it. */
export type Start = { kind: 'inherited' } | { kind: 'one-pass'; seconds: number };

/** What rounds that count bytes demand. A write below the drive's mapping unit counts as a whole unit. */
export interface ByteDemand {
  roundBytes: number;
  /** No verdict comes before this much is written, */
  leastBytes: number;
  /** nor before this much while the rate is still that of the first round. */
  flatStartBytes: number;
}

/** The settings with every default filled in. The plan and the run both follow it. */
export interface Policy {
  rule: SteadyRule;
  roundSeconds: number;
  /** Of `writers`. Absent where the rounds count only time. */
  demand?: ByteDemand;
  writers: Writer[];
  ageing: AgeingStream[];
  /** How the ageing is judged. Absent where it just writes its streams' bytes. */
  ageingRounds?: Pick<Policy, 'rule' | 'roundSeconds' | 'maxRounds' | 'demand'>;
  /** What the coldest range needs written before the drive can be steady. */
  coldBytes: number;
  /** What the load writes on a filled drive before it has collected for a while. 0 for a load that never makes it. */
  freshBytes: number;
  maxRounds: number;
  maxSeconds: number;
  windowSeconds: number;
  tolerance: Tolerance;
  /** The rule's demand for bytes was waived, so passing it proves nothing. */
  waived: boolean;
}

const SNIA_ROUND_SECONDS = 60;
const SNIA_MAX_ROUNDS = 25;
const DEMO_ROUND_SECONDS = 0.2;
const DEMO_MAX_ROUNDS = 10;
const DEFAULT_MAX_SECONDS = 7 * 24 * 3600;
/** The five rounds of a verdict then span the drive once. docs/steady-state.md has the errors that this leaves. */
const ROUND_SHARE_OF_EXTENT = 0.2;
/** The flat start lasts as long as the spare flash, and few drives have more than twice their capacity of that. */
const FLAT_START_EXTENTS = 2;
/** Where the drive does not say. Few have more, and it errs towards ageing for longer. */
const ASSUMED_FLASH_PER_CAPACITY = 1.5;
const MOST_FLASH_PER_DATA = 3;
/** A skewed load changes slowly, so its rounds grow until this many of them age its coldest range. */
const ROUNDS_TO_AGE_COLDEST = 10;
const LONGEST_ROUND_EXTENTS = 1;
const AGEING_ROUND_SECONDS = 0.1;
/**
 * The pass wrote the flash once, so five rounds of this share of its time rewrite it about twice, however hard the
 * drive must collect. If it does not collect at all, they outlast a flat start.
 */
const CHECK_ROUND_SHARE_OF_PASS = 0.4;
const CHECK_ROUND_SHARE_OF_EXTENT = 0.02;
const FIO_TOLERANCE_PERCENT = 10;

function defaultRoundSeconds({ settings, testSeconds }: PolicyRequest): number {
  if (settings.rule === 'snia') return SNIA_ROUND_SECONDS;
  return Math.min(SNIA_ROUND_SECONDS, Math.max(1, Math.round(testSeconds / SNIA_WINDOW_ROUNDS)));
}

type Timing = Pick<Policy, 'roundSeconds' | 'windowSeconds' | 'maxRounds'>;

function roundTiming(request: PolicyRequest): Timing {
  const { settings, demoMode } = request;
  const roundSeconds = demoMode
    ? DEMO_ROUND_SECONDS
    : (settings.roundSeconds ?? defaultRoundSeconds(request));
  const maxRounds = demoMode ? DEMO_MAX_ROUNDS : (settings.maxRounds ?? SNIA_MAX_ROUNDS);
  return { roundSeconds, windowSeconds: SNIA_WINDOW_ROUNDS * roundSeconds, maxRounds };
}

/** fio's rules judge every second. Their rounds only keep the record short and count towards `maxRounds`. */
function fioTiming(request: PolicyRequest): Timing {
  const { settings, demoMode } = request;
  const wanted = settings.windowSeconds ?? SNIA_WINDOW_ROUNDS * defaultRoundSeconds(request);
  const windowSeconds = demoMode ? 2 : Math.max(2, Math.round(wanted));
  const roundSeconds = Math.ceil((!demoMode && settings.roundSeconds) || windowSeconds / SNIA_WINDOW_ROUNDS);
  const unlessTimed = Math.ceil((SNIA_MAX_ROUNDS * windowSeconds) / roundSeconds);
  const maxRounds = settings.maxRounds ?? (settings.maxSeconds === undefined ? unlessTimed : Infinity);
  return { roundSeconds, windowSeconds, maxRounds: demoMode ? SNIA_WINDOW_ROUNDS : maxRounds };
}

function demandFor(extent: number, coldBytes: number, maxRounds: number): ByteDemand {
  const usual = ROUND_SHARE_OF_EXTENT * extent;
  const longest = LONGEST_ROUND_EXTENTS * extent;
  // Where the limit on rounds rules a verdict out, long rounds would wear the drive for nothing.
  const wanted = coldBytes > maxRounds * longest ? usual : coldBytes / ROUNDS_TO_AGE_COLDEST;
  const roundBytes = Math.min(longest, Math.max(usual, wanted));
  return { roundBytes, leastBytes: coldBytes, flatStartBytes: FLAT_START_EXTENTS * extent };
}

function checkOfPass(seconds: number, extent: number): Pick<Policy, 'roundSeconds' | 'demand'> {
  return {
    roundSeconds: Math.max(AGEING_ROUND_SECONDS, CHECK_ROUND_SHARE_OF_PASS * seconds),
    demand: { roundBytes: CHECK_ROUND_SHARE_OF_EXTENT * extent, leastBytes: 0, flatStartBytes: 0 },
  };
}

type Turnover = Pick<Policy, 'writers' | 'ageing' | 'ageingRounds' | 'demand' | 'coldBytes'>;

/** Who turns the drive over, and how far: the load itself, or its pattern at full speed. */
function turnover(
  writers: Writer[],
  extent: number,
  coldBytes: number,
  maxRounds: number,
  start?: Start,
): Turnover {
  if (writers.length === 0 || start?.kind === 'inherited') return { writers: [], ageing: [], coldBytes: 0 };
  const judged = { rule: 'written', maxRounds: Math.max(maxRounds, SNIA_MAX_ROUNDS) } as const;
  if (start) {
    const ageingRounds = { ...judged, ...checkOfPass(start.seconds, extent) };
    const whole = writers.map((writer) => ({ ...writer, workload: inWholeUnits(writer.workload) }));
    return { writers: whole, ageing: planAgeing(whole, extent, 0), ageingRounds, coldBytes: 0 };
  }
  if (!isSlow(writers))
    return { writers, ageing: [], demand: demandFor(extent, coldBytes, maxRounds), coldBytes };
  const demand = demandFor(extent, coldBytes, judged.maxRounds);
  const reachableBytes = Math.min(coldBytes, judged.maxRounds * demand.roundBytes);
  // Sequential writers cycle with their passes, so they are aged by whole passes and not judged.
  if (writers.some(({ workload }) => rewritesInOrder(workload)))
    return {
      writers,
      ageing: planAgeing(writers, extent, Math.max(reachableBytes, demand.flatStartBytes)),
      coldBytes,
    };
  const ageing = planAgeing(writers, extent, reachableBytes);
  const leastBytes = Math.max(
    coldBytes,
    sumOf(ageing, ({ writeBytes, workload }) => writeBytes / bytesPerFlashByte(workload)),
  );
  const ageingRounds = { ...judged, roundSeconds: AGEING_ROUND_SECONDS, demand: { ...demand, leastBytes } };
  return { writers, ageing, ageingRounds, coldBytes };
}

export function resolvePolicy(
  request: PolicyRequest,
  workloads: readonly Workload[],
  rangeBytes: readonly number[],
): Policy {
  const allBytes = sumOf(rangeBytes, (bytes) => bytes);
  const { settings, demoMode, start, capacityBytes = allBytes } = request;
  const { flashBytes = ASSUMED_FLASH_PER_CAPACITY * capacityBytes } = request;
  const { rule, maxSeconds = DEFAULT_MAX_SECONDS } = settings;
  const timing = isFioRule(rule) ? fioTiming(request) : roundTiming(request);

  const fragmenting = fragmentingWriters(workloads, rangeBytes);
  // Ranges may overlap.
  const dataBytes = Math.min(
    capacityBytes,
    sumOf(fragmenting, (writer) => writer.rangeBytes),
  );
  const spareBytes = Math.min(
    flashBytes - Math.min(capacityBytes, allBytes),
    (MOST_FLASH_PER_DATA - 1) * dataBytes,
  );
  const passes = fragmenting.map(
    (writer) => bytesToAgeColdest(writer, 1 + spareBytes / dataBytes) / writer.rangeBytes,
  );
  const coldBytes = Math.max(0, ...passes) * dataBytes;

  const countsBytes = !demoMode && (rule === 'written' || start?.kind === 'one-pass');
  const writers = countsBytes ? fragmenting : [];
  const tolerancePercent = FIO_TOLERANCE_PERCENT / (rule.endsWith('_slope') ? timing.windowSeconds : 1);
  const maxRounds = Number.isFinite(timing.maxRounds) ? timing.maxRounds : SNIA_MAX_ROUNDS;
  return {
    ...timing,
    ...turnover(writers, extentBytes(writers, capacityBytes), coldBytes, maxRounds, start),
    rule,
    freshBytes: spareBytes + coldBytes,
    maxSeconds,
    tolerance: settings.tolerance ?? { value: tolerancePercent, relative: true },
    waived: demoMode && rule === 'written' && fragmenting.length > 0,
  };
}
