import type { ActiveLoad, Engine, Load, Progress } from '../../../engine/engine.js';
import type { SteadyState } from '../../../model/results/steady-state.js';
import { sumOf } from '../../../model/sum.js';
import { formatBytes, formatSeconds } from '../../../model/units.js';
import { deriveSeed } from '../../../model/workload/seed.js';
import { type Policy, type PolicyRequest, resolvePolicy } from './policy.js';
import { Rounds } from './rounds.js';

export interface PreconditionStatus {
  phase: 'ageing' | 'rounds';
  /** The round under way, from 1; 0 while ageing. */
  round: number;
  steadyStreams: number;
  note?: string;
}

export interface PreconditionRequest extends PolicyRequest {
  load: Load;
  engine: Engine;
  signal: AbortSignal;
  /** This many of the last jobs run, and wear the drive, but are not judged. */
  backgroundJobs: number;
  onTick(progress: Progress, status: PreconditionStatus): void;
}

function bytesWritten({ jobs }: Progress): number {
  return sumOf(jobs, ({ write }) => write.bytes);
}

function judgedJobs({ load, backgroundJobs }: PreconditionRequest): Load['jobs'] {
  return load.jobs.slice(0, load.jobs.length - backgroundJobs);
}

function policyOf(request: PreconditionRequest): Policy {
  const { jobs } = request.load;
  // Background jobs run on a share that is already counted.
  const { capacityBytes = sumOf(judgedJobs(request), ({ region }) => region.lengthBytes) } = request;
  return resolvePolicy(
    { ...request, capacityBytes },
    jobs.map(({ workload }) => workload),
    jobs.map(({ region }) => region.lengthBytes),
  );
}

/** Writes the load's pattern at full speed. Undefined where the load itself is about as fast. */
export async function age(request: PreconditionRequest): Promise<Progress | undefined> {
  const { load, engine, signal } = request;
  const policy = policyOf(request);
  if (policy.ageing.length === 0) return undefined;
  const jobs = policy.ageing.map(({ index, workload }) => {
    const { name, region, seed } = load.jobs[index]!;
    // With the test's own seed, the test would rewrite the same offsets in the same order, and blocks would die whole.
    return { name, region, workload, seed: deriveSeed(seed, 'ageing') };
  });
  const goal = formatBytes(sumOf(policy.ageing, ({ writeBytes }) => writeBytes));
  const active = await engine.start({ ...load, label: `${load.label}-ageing`, jobs }, signal);
  try {
    return await active.hold({
      seconds: policy.maxSeconds,
      onTick(progress) {
        const note = `${formatBytes(bytesWritten(progress))} of ${goal}`;
        request.onTick(progress, { phase: 'ageing', round: 0, steadyStreams: 0, note });
      },
    });
  } finally {
    await active.stop();
  }
}

/** Undefined once every stream is steady; otherwise what ended the rounds. */
async function holdUntilSteady(
  request: PreconditionRequest,
  { active, rounds, policy }: { active: ActiveLoad; rounds: Rounds; policy: Policy },
  deadlineSeconds: number,
): Promise<string | undefined> {
  const note = policy.roundBytes > 0 ? `${formatBytes(policy.roundBytes)} a round` : undefined;
  const report = (progress: Progress): void =>
    request.onTick(progress, {
      phase: 'rounds',
      round: Math.min(policy.maxRounds, rounds.count + (rounds.allSteady ? 0 : 1)),
      steadyStreams: rounds.steadyStreams,
      note,
    });
  while (!rounds.allSteady) {
    if (rounds.count >= policy.maxRounds) return `the limit of ${policy.maxRounds} rounds was reached`;
    const whole = await rounds.run(deadlineSeconds, report);
    const progress = active.progress();
    if (progress.done) return 'the load ended first';
    if (!whole) return `the time limit of ${formatSeconds(policy.maxSeconds)} was reached`;
    report(progress);
  }
  return undefined;
}

/**
 * Brings the target to steady state under `load`, and returns the load still running, so that the drive gets no
 * pause to recover in before it is measured.
 */
export async function settle(
  request: PreconditionRequest,
  aged: Progress | undefined,
): Promise<{ active: ActiveLoad; record: SteadyState }> {
  const { load, engine, signal } = request;
  const policy = policyOf(request);
  const ageing = aged && { seconds: aged.seconds, bytesWritten: bytesWritten(aged) };
  const deadlineSeconds = aged?.done === false ? 0 : policy.maxSeconds - (ageing?.seconds ?? 0);

  const active = await engine.start(load, signal);
  try {
    const rounds = new Rounds(active, policy, judgedJobs(request));
    const reason = await holdUntilSteady(request, { active, rounds, policy }, deadlineSeconds);
    const progress = active.progress();
    const record: SteadyState = {
      rule: policy.rule,
      verdict: reason !== undefined ? 'not-steady' : policy.waived ? 'assumed' : 'steady',
      reason: aged?.done === false ? `${reason} while ageing` : reason,
      seconds: (ageing?.seconds ?? 0) + progress.seconds,
      bytesWritten: (ageing?.bytesWritten ?? 0) + bytesWritten(progress),
      ageing,
      ...rounds.describe(),
    };
    return { active, record };
  } catch (error) {
    await active.stop();
    throw error;
  }
}
