import { isFioRule, SNIA_WINDOW_ROUNDS, type Tolerance } from '../../../model/results/steady-rule.js';
import type { SteadyRule, SteadySettings } from '../../../model/results/steady-state.js';
import { sumOf } from '../../../model/sum.js';
import type { Workload } from '../../../model/workload/workload.js';
import { type AgeingStream, planAgeing } from './ageing.js';
import { extentBytes, fragmentingWriters, type Writer } from './writers.js';

export interface PolicyRequest {
  settings: SteadySettings;
  testSeconds: number;
  demoMode: boolean;
  /** The drive's capacity, when the run has all of it. Default: the sum of the streams' ranges. */
  capacityBytes?: number;
}

/** The settings with every default filled in. The plan and the run both follow it. */
export interface Policy {
  rule: SteadyRule;
  roundSeconds: number;
  /** What `writers` must also write in each round, or 0. */
  roundBytes: number;
  writers: Writer[];
  ageing: AgeingStream[];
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

export function resolvePolicy(
  request: PolicyRequest,
  workloads: readonly Workload[],
  rangeBytes: readonly number[],
): Policy {
  const { settings, demoMode, capacityBytes = sumOf(rangeBytes, (bytes) => bytes) } = request;
  const { rule, maxSeconds = DEFAULT_MAX_SECONDS } = settings;
  const timing = isFioRule(rule) ? fioTiming(request) : roundTiming(request);
  const fragmenting = rule === 'written' ? fragmentingWriters(workloads, rangeBytes) : [];
  const writers = demoMode ? [] : fragmenting;
  const extent = extentBytes(writers, capacityBytes);
  const ageing = planAgeing(writers, extent);
  const tolerancePercent = FIO_TOLERANCE_PERCENT / (rule.endsWith('_slope') ? timing.windowSeconds : 1);
  return {
    ...timing,
    rule,
    roundBytes: ageing.length > 0 ? 0 : ROUND_SHARE_OF_EXTENT * extent,
    writers,
    ageing,
    maxSeconds,
    tolerance: settings.tolerance ?? { value: tolerancePercent, relative: true },
    waived: demoMode && fragmenting.length > 0,
  };
}
