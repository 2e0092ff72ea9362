import { isFioRule, SNIA_WINDOW_ROUNDS } from '../../../model/results/steady-rule.js';
import { sumOf } from '../../../model/sum.js';
import { formatBytes, formatSeconds } from '../../../model/units.js';
import type { Stream, Workload } from '../../../model/workload/workload.js';
import { type Policy, type PolicyRequest, resolvePolicy } from './policy.js';
import { bytesPerFlashByte, limitedWriteBytesPerSecond } from './writers.js';

export interface PreconditionEstimate {
  /** What the rule is likely to demand. A rule that counts only time writes as much as the drive takes. */
  bytesWritten: number;
  /** The part of those that is written at full speed, and by what. */
  ageing: { bytes: number; workloads: Workload[] };
  /** The part that the rounds wait for. */
  roundsBytes: number;
  /** However fast the drive is. */
  minSeconds: number;
  maxSeconds: number;
  words: string;
}

/** Rounds that are counted in bytes: the drive's flat start and its fall take a few before the five that count. */
const LIKELY_ROUNDS = 8;

function describeRule(policy: Policy, roundBytes: number): string {
  if (isFioRule(policy.rule))
    return `run until fio's ${policy.rule} rule holds for ${formatSeconds(policy.windowSeconds)}`;
  const length = formatSeconds(policy.roundSeconds);
  const round = roundBytes > 0 ? `at least ${length} and ${formatBytes(roundBytes)} written` : length;
  return `run ${SNIA_WINDOW_ROUNDS} to ${policy.maxRounds} rounds of ${round} until steady`;
}

/** What `precondition` will do, for the plan. */
export function estimatePrecondition(
  request: PolicyRequest & { streams: readonly Stream[]; rangeBytes: readonly number[] },
): PreconditionEstimate {
  const workloads = request.streams.map(({ workload }) => workload);
  const policy = resolvePolicy(request, workloads, request.rangeBytes);
  const ageingBytes = sumOf(policy.ageing, ({ writeBytes }) => writeBytes);
  const roundBytes = sumOf(
    policy.writers,
    ({ workload }) => (policy.roundBytes * bytesPerFlashByte(workload)) / policy.writers.length,
  );
  const minSeconds = Math.min(policy.maxSeconds, policy.windowSeconds);
  const limitedBytes = minSeconds * sumOf(workloads, (workload) => limitedWriteBytesPerSecond(workload) ?? 0);
  const byTimeAlone = policy.writers.length === 0 ? policy.maxRounds * policy.roundSeconds : Infinity;
  const maxSeconds = Math.min(policy.maxSeconds, byTimeAlone);
  const ageing = ageingBytes > 0 ? `age with ${formatBytes(ageingBytes)} at full speed, then ` : '';
  return {
    bytesWritten: Math.round(ageingBytes + LIKELY_ROUNDS * roundBytes + limitedBytes),
    ageing: { bytes: ageingBytes, workloads: policy.ageing.map(({ workload }) => workload) },
    roundsBytes: LIKELY_ROUNDS * roundBytes,
    minSeconds,
    maxSeconds,
    words: `${ageing}${describeRule(policy, roundBytes)} (at most ${formatSeconds(maxSeconds)})`,
  };
}
