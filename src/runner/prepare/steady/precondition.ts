import type { Device } from '../../../device/device.js';
import type { ActiveLoad, Engine, Job, Load, Progress } from '../../../engine/engine.js';
import type { SteadyState } from '../../../model/results/steady-state.js';
import { sumOf } from '../../../model/sum.js';
import { formatBytes, formatSeconds } from '../../../model/units.js';
import { deriveSeed } from '../../../model/workload/seed.js';
import { inWholeUnits, readsSteerWrites } from '../../../model/workload/write-pattern.js';
import type { Wear } from '../wear.js';
import { NandWatch } from './nand-watch.js';
import { type Policy, type PolicyRequest, resolvePolicy } from './policy.js';
import { Rounds } from './rounds.js';
import { bytesPerFlashByte } from './writers.js';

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
  wear?: Wear;
  /** Absent when the drive gives no counters. */
  readHealth?: Device['readHealth'];
  onTick(progress: Progress, status: PreconditionStatus): void;
}

function bytesWritten({ jobs }: Progress): number {
  return sumOf(jobs, ({ write }) => write.bytes);
}

function judgedJobs({ load, backgroundJobs }: PreconditionRequest): Load['jobs'] {
  return load.jobs.slice(0, load.jobs.length - backgroundJobs);
}

export function policyOf(request: PreconditionRequest): Policy {
  const { jobs } = request.load;
  // Background jobs run on a share that is already counted.
  const { capacityBytes = sumOf(judgedJobs(request), ({ region }) => region.lengthBytes) } = request;
  return resolvePolicy(
    { ...request, capacityBytes },
    jobs.map(({ workload }) => workload),
    jobs.map(({ region }) => region.lengthBytes),
  );
}

/** Undefined once every stream is steady; otherwise what ended the rounds. */
async function holdUntilSteady(
  { active, rounds, policy }: { active: ActiveLoad; rounds: Rounds; policy: Policy },
  deadlineSeconds: number,
  report: (progress: Progress) => void,
): Promise<string | undefined> {
  while (!rounds.allSteady) {
    if (rounds.count >= policy.maxRounds) return `the limit of ${policy.maxRounds} rounds was reached`;
    const whole = await rounds.run(deadlineSeconds, report);
    const progress = active.progress();
    if (progress.done) return 'the load ended first';
    if (!whole) return timeLimit(policy);
    report(progress);
  }
  return undefined;
}

const timeLimit = ({ maxSeconds }: Policy): string =>
  `the time limit of ${formatSeconds(maxSeconds)} was reached`;

/** Why a skewed load cannot be steady yet, if that is so. */
function coldDoubt(
  { coldBytes, writers }: Policy,
  jobs: readonly Job[],
  progress: Progress,
): string | undefined {
  const written = sumOf(
    [...jobs.entries()],
    ([index, { workload }]) => progress.jobs[index]!.write.bytes / bytesPerFlashByte(workload),
  );
  const skewed = writers.some(({ workload }) => workload.distribution);
  // Ageing by a count of bytes can fall short of it by its rounding.
  if (!skewed || written >= 0.99 * coldBytes) return undefined;
  return `its coldest range needs about ${formatBytes(coldBytes)} written, and got ${formatBytes(written)}`;
}

function roundsOn(
  request: PreconditionRequest,
  active: ActiveLoad,
  policy: Policy,
  jobs: readonly Job[],
): Rounds {
  return new Rounds(active, policy, jobs, request.readHealth && new NandWatch(request.readHealth));
}

export interface Aged {
  record: NonNullable<SteadyState['ageing']>;
  /** Why it did not bring the drive to steady state. */
  reason?: string;
  amplification?: number;
}

function ageingLoad({ load, wear }: PreconditionRequest, { ageing, ageingRounds }: Policy): Load {
  const jobs = ageing.map(({ index, workload }): Job => {
    const { name, region, seed } = load.jobs[index]!;
    return {
      ...{ name, region, order: { skipReads: readsSteerWrites(workload) } },
      workload: ageingRounds ? { ...workload, ioLimitBytes: undefined } : workload,
      // With the test's own seed, the test would rewrite the same offsets in the same order, and blocks would die whole.
      seed: deriveSeed(seed, 'ageing'),
    };
  });
  const own = { ...load, label: `${load.label}-ageing`, jobs };
  return wear?.continued(own) ?? own;
}

/** Writes the load's pattern at full speed, until the drive stops changing. Undefined where the load needs none. */
export async function age(request: PreconditionRequest): Promise<Aged | undefined> {
  const policy = policyOf(request);
  const { ageing, ageingRounds, maxSeconds } = policy;
  if (ageing.length === 0) return undefined;
  const load = ageingLoad(request, policy);
  const goal = formatBytes(sumOf(ageing, ({ writeBytes }) => writeBytes));
  const active = await request.engine.start(load, request.signal);
  try {
    const judging = {
      ...policy,
      ...ageingRounds,
      writers: policy.writers.map((writer, index) => ({ ...writer, index })),
    };
    const rounds = ageingRounds && roundsOn(request, active, judging, load.jobs);
    const report = (progress: Progress): void => {
      const note = `${formatBytes(bytesWritten(progress))}${rounds ? `, round ${rounds.count + 1}` : ` of ${goal}`}`;
      request.onTick(progress, { phase: 'ageing', round: 0, steadyStreams: 0, note });
    };
    let limit: string | undefined;
    if (rounds) limit = await holdUntilSteady({ active, rounds, policy: judging }, maxSeconds, report);
    else if (!(await active.hold({ seconds: maxSeconds, onTick: report })).done) limit = timeLimit(policy);

    const progress = active.progress();
    request.wear?.note(load, progress);
    const doubt = coldDoubt(policy, load.jobs, progress) ?? rounds?.drift;
    return {
      record: {
        seconds: progress.seconds,
        bytesWritten: bytesWritten(progress),
        roundIops: rounds?.totals.map((iops) => Number(iops.toPrecision(7))),
      },
      reason: [limit && `${limit} while ageing`, doubt].filter(Boolean).join('; ') || undefined,
      amplification: rounds?.amplification,
    };
  } finally {
    await active.stop();
  }
}

/** Ageing only comes near the shares of several streams, and writes small blocks as whole units. */
function agesAsItRuns({ jobs }: Load): boolean {
  const { workload } = jobs[0]!;
  return jobs.length === 1 && inWholeUnits(workload).blockSizeBytes === workload.blockSizeBytes;
}

/**
 * Brings the target to steady state under `load`, and returns the load still running, so that the drive gets no
 * pause to recover in before it is measured.
 */
export async function settle(
  request: PreconditionRequest,
  aged: Aged | undefined,
): Promise<{ active: ActiveLoad; load: Load; record: SteadyState }> {
  const policy = policyOf(request);
  const load = request.wear?.continued(request.load) ?? request.load;
  const ageing = aged?.record;
  const active = await request.engine.start(load, request.signal);
  try {
    const rounds = roundsOn(request, active, policy, judgedJobs(request));
    const note = policy.demand && `${formatBytes(policy.demand.roundBytes)} a round`;
    const report = (progress: Progress): void =>
      request.onTick(progress, {
        phase: 'rounds',
        round: Math.min(policy.maxRounds, rounds.count + (rounds.allSteady ? 0 : 1)),
        steadyStreams: rounds.steadyStreams,
        note,
      });
    const limit = await holdUntilSteady(
      { active, rounds, policy },
      policy.maxSeconds - (ageing?.seconds ?? 0),
      report,
    );
    const progress = active.progress();
    const doubt = policy.demand && (coldDoubt(policy, load.jobs, progress) ?? rounds.drift);
    const reason = aged?.reason ?? (limit && [limit, doubt].filter(Boolean).join('; '));
    const inherited = request.start?.kind === 'inherited';
    const amplification = inherited
      ? request.wear?.amplification
      : (rounds.amplification ?? aged?.amplification);
    const writeAmplification = agesAsItRuns(load) ? amplification : undefined;
    if (request.wear && !inherited) request.wear.amplification = writeAmplification;
    const record: SteadyState = {
      rule: policy.rule,
      verdict: reason !== undefined ? 'not-steady' : policy.waived ? 'assumed' : 'steady',
      reason,
      seconds: (ageing?.seconds ?? 0) + progress.seconds,
      bytesWritten: (ageing?.bytesWritten ?? 0) + bytesWritten(progress),
      inherited: inherited || undefined,
      writeAmplification,
      ageing,
      ...rounds.describe(),
    };
    return { active, load, record };
  } catch (error) {
    await active.stop();
    throw error;
  }
}
