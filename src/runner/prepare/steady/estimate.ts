import { isFioRule, SNIA_WINDOW_ROUNDS } from '../../../model/results/steady-rule.js';
import { sumOf } from '../../../model/sum.js';
import { formatBytes, formatSeconds } from '../../../model/units.js';
import type { Stream, Workload } from '../../../model/workload/workload.js';
import { type Policy, type PolicyRequest, resolvePolicy } from './policy.js';
import { bytesPerFlashByte } from './writers.js';

/** How long a load runs: until it has written `bytes`, within these times. */
export interface Until {
  bytes: number;
  minSeconds: number;
  maxSeconds: number;
}

export interface PreconditionEstimate {
  /** What runs at full speed first, if anything. */
  ageing: { workloads: Workload[]; until: Until };
  /** The load's own rounds. Their time limit is shared with the ageing. */
  rounds: Until;
  words: string;
}

/** The drive's flat start and its fall take a few rounds before the five that count. */
const LIKELY_ROUNDS = 8;
/** The first round after the one pass may still differ. */
const LIKELY_CHECK_ROUNDS = 6;
/** A skewed load goes on changing for a while after its coldest range has been aged. */
const LIKELY_SHARE_OF_COLD = 1.2;

/** In the host's bytes, of which small writes need fewer. */
function likelyBytes({ writers, coldBytes, demand, maxRounds }: Policy, rounds: number): number {
  if (!demand) return 0;
  const { roundBytes, leastBytes } = demand;
  const wanted = Math.max(rounds * roundBytes, leastBytes, LIKELY_SHARE_OF_COLD * coldBytes);
  const share = sumOf(writers, ({ workload }) => bytesPerFlashByte(workload)) / writers.length;
  return share * Math.min(maxRounds * roundBytes, wanted);
}

function describeRule(policy: Policy): string {
  if (isFioRule(policy.rule))
    return `run until fio's ${policy.rule} rule holds for ${formatSeconds(policy.windowSeconds)}`;
  const length = formatSeconds(policy.roundSeconds);
  const roundBytes = likelyBytes({ ...policy, maxRounds: 1 }, 1);
  const round = roundBytes > 0 ? `at least ${length} and ${formatBytes(roundBytes)} written` : length;
  return `run ${SNIA_WINDOW_ROUNDS} to ${policy.maxRounds} rounds of ${round} until steady`;
}

/** What `precondition` will do, for the plan. */
export function estimatePrecondition(
  request: PolicyRequest & { streams: readonly Stream[]; rangeBytes: readonly number[] },
): PreconditionEstimate {
  const workloads = request.streams.map(({ workload }) => workload);
  const policy = resolvePolicy(request, workloads, request.rangeBytes);
  const { ageingRounds } = policy;
  const checksPass = request.start?.kind === 'one-pass';
  const ageingBytes = ageingRounds
    ? likelyBytes({ ...policy, ...ageingRounds }, checksPass ? LIKELY_CHECK_ROUNDS : LIKELY_ROUNDS)
    : sumOf(policy.ageing, ({ writeBytes }) => writeBytes);
  const ageingSeconds = LIKELY_CHECK_ROUNDS * (ageingRounds?.roundSeconds ?? 0);
  const byTimeAlone = policy.writers.length === 0 ? policy.maxRounds * policy.roundSeconds : Infinity;
  const maxSeconds = Math.min(policy.maxSeconds, byTimeAlone);

  let first = request.start?.kind === 'inherited' ? 'keep the state that the test before left, and ' : '';
  if (checksPass) first = 'age at full speed until nothing drifts, then ';
  else if (ageingBytes > 0)
    first = `age with ${formatBytes(ageingBytes)}${ageingRounds ? ' or more' : ''} at full speed, then `;
  return {
    ageing: {
      workloads: policy.ageing.map(({ workload }) => workload),
      until: { bytes: ageingBytes, minSeconds: ageingSeconds, maxSeconds },
    },
    rounds: { bytes: likelyBytes(policy, LIKELY_ROUNDS), minSeconds: policy.windowSeconds, maxSeconds },
    words: `${first}${describeRule(policy)} (at most ${formatSeconds(maxSeconds)})`,
  };
}
