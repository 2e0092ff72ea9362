import type { ActiveLoad, Engine, Job, Load, Measurement, Phase, Progress } from '../../engine/engine.js';
import type { CounterSample } from '../../model/results/health.js';
import type { SteadyState } from '../../model/results/steady-state.js';
import type { Warning } from '../../model/results/warnings.js';
import type { Region } from '../../model/workload/region.js';
import { deriveSeed } from '../../model/workload/seed.js';
import type { Preparation } from '../../model/workload/steps.js';
import type { Stream } from '../../model/workload/workload.js';
import { steadyRequest } from '../plan/overrides.js';
import { choosePlacement } from '../plan/placement.js';
import { narrow } from '../plan/ranges.js';
import type { WrittenPass } from '../prepare/one-pass.js';
import { flatStartDoubts } from '../prepare/steady/flat-start.js';
import {
  age,
  type Aged,
  policyOf,
  type PreconditionRequest,
  settle,
} from '../prepare/steady/precondition.js';
import type { RunContext } from '../run-context.js';
import { type PhaseName, totalOf } from '../status.js';
import { backgroundLoadsBetween, type WithBackground } from './background.js';

export type UnseededJob = Omit<Job, 'seed'>;
/** How fast preparation brought the drive to the state that the rounds are to confirm. */
export type Shortcut = 'inherited' | WrittenPass | undefined;
type TimedPreparation = Preparation & { runSeconds?: number };

export function jobsOn(
  shares: readonly Region[],
  streams: readonly Stream[],
  context: RunContext,
): UnseededJob[] {
  return streams.map((stream, index) => ({
    name: stream.name,
    ...narrow(stream, shares[index] ?? shares[0]!, context.settings.demoMode),
  }));
}

/** The I/O of one test, with the recipe's background load beside it and kept out of its figures. */
export class TestLoad {
  #active: ActiveLoad | undefined;
  #activeLoad: Load | undefined;
  /** An external generator cannot carry the background load, so the conditioner runs it alongside. */
  #beside: { active: ActiveLoad; holding: Promise<unknown>; over: boolean } | undefined;
  #jobCount = 0;
  #starts = 0;
  /** Ageing and the settling after it share one load. */
  #aged: { request: PreconditionRequest; aged: Aged | undefined } | undefined;
  readonly #backgroundJobs: UnseededJob[];

  constructor(
    private readonly label: string,
    firstShare: Region,
    private readonly context: RunContext,
  ) {
    this.#backgroundJobs = jobsOn([firstShare], context.background.loads, context);
  }

  #load(jobs: readonly UnseededJob[]): Load {
    // The same offsets in the same order twice would invalidate whole flash blocks, and hide garbage collection.
    const seed = deriveSeed(this.context.seed, this.label, this.#starts++);
    return {
      label: this.label,
      jobs: jobs.map((job, index) => ({ ...job, seed: deriveSeed(seed, index) })),
      placement: choosePlacement(jobs, this.context)?.route,
    };
  }

  get running(): boolean {
    return this.#active !== undefined;
  }

  async start(jobs: readonly UnseededJob[], engine: Engine = this.context.engine): Promise<void> {
    const { conditioner, signal } = this.context;
    await this.stop();
    const together = engine === conditioner;
    if (!together && this.#backgroundJobs.length > 0) {
      const active = await conditioner.start(this.#load(this.#backgroundJobs), signal);
      const beside = {
        active,
        over: false,
        holding: active.hold({ seconds: Infinity, onTick: (): boolean => beside.over }),
      };
      // Its failure is raised when the measurement ends.
      beside.holding.catch(() => undefined);
      this.#beside = beside;
    }
    this.#jobCount = jobs.length;
    this.#activeLoad = this.#load(together ? [...jobs, ...this.#backgroundJobs] : jobs);
    this.#active = await engine.start(this.#activeLoad, signal);
  }

  #request(jobs: readonly UnseededJob[], step: TimedPreparation, shortcut: Shortcut): PreconditionRequest {
    const { context } = this;
    const pass = shortcut === 'inherited' ? undefined : shortcut;
    return {
      ...steadyRequest(step, context),
      load: this.#load([...jobs, ...this.#backgroundJobs]),
      start: pass ? { kind: 'one-pass', seconds: pass.record.seconds } : shortcut && { kind: 'inherited' },
      engine: context.conditioner,
      wear: context.drive.wear,
      readHealth: context.collectsHealth ? () => context.device.readHealth() : undefined,
      signal: context.signal,
      backgroundJobs: this.#backgroundJobs.length,
      onTick(progress, { phase, round, steadyStreams, note }) {
        context.device.watch?.();
        context.background.tick();
        if (phase === 'ageing') pass?.see(progress);
        const steady = jobs.length > 1 ? `${steadyStreams} of ${jobs.length} streams steady` : undefined;
        const detail = (phase === 'ageing' ? [note] : [`round ${round}`, steady, note])
          .filter(Boolean)
          .join(', ');
        context.status.show(phase === 'ageing' ? 'ageing' : 'precondition', { detail, progress });
      },
    };
  }

  async age(jobs: readonly UnseededJob[], step: TimedPreparation, shortcut: Shortcut): Promise<void> {
    this.context.status.show('ageing');
    const request = this.#request(jobs, step, shortcut);
    this.#aged = { request, aged: await age(request) };
    if (shortcut !== 'inherited') shortcut?.learn();
  }

  /** Runs to steady state on the conditioner, and leaves the I/O running. */
  async settle(
    jobs: readonly UnseededJob[],
    step: TimedPreparation,
    shortcut: Shortcut,
  ): Promise<{ record: SteadyState; warnings: Warning[] }> {
    this.context.status.show('precondition');
    const request = this.#aged?.request ?? this.#request(jobs, step, shortcut);
    const { active, load, record } = await settle(request, this.#aged?.aged);
    [this.#active, this.#activeLoad, this.#jobCount] = [active, load, jobs.length];
    if (shortcut && shortcut !== 'inherited') {
      record.onePass = shortcut.record;
      record.seconds += shortcut.record.seconds;
      record.bytesWritten! += shortcut.record.bytesWritten;
    }
    const byTimeAlone =
      record.rule !== 'written' && record.verdict === 'steady' && !shortcut && !request.demoMode;
    const writtenBytes = this.context.drive.wear.writtenWith(load, active.progress());
    return {
      record,
      warnings: byTimeAlone ? flatStartDoubts(record.rule, writtenBytes, policyOf(request).freshBytes) : [],
    };
  }

  #phase(name: PhaseName, { seconds, onTick }: Phase, detail?: string): Phase {
    const { status, background, clock, device, drive, collectsHealth } = this.context;
    const started = clock.seconds();
    const fraction = (): number | undefined =>
      Number.isFinite(seconds) ? Math.min(1, (clock.seconds() - started) / seconds) : undefined;
    const own = (progress: Progress): Progress => ({
      ...progress,
      jobs: progress.jobs.slice(0, this.#jobCount),
    });
    status.show(name, { detail, fraction: fraction(), progress: own(this.#active!.progress()) });
    background.tick();
    return {
      seconds,
      onTick: (progress) => {
        device.watch?.();
        background.tick();
        if (collectsHealth) drive.lag.tick(this.bytesWritten(), () => this.sampleCounters());
        status.show(name, { detail, fraction: fraction(), progress: own(progress) });
        return onTick?.(own(progress));
      },
    };
  }

  /** Lets the I/O run unrecorded, and gives what the test's own streams did meanwhile. */
  async hold(name: PhaseName, seconds: number): Promise<{ seconds: number; ios: number; bytes: number }> {
    const before = this.#active!.progress();
    const after = await this.#active!.hold(this.#phase(name, { seconds }));
    const [first, last] = [before, after].map(({ jobs }) => totalOf(jobs.slice(0, this.#jobCount)));
    return {
      seconds: after.seconds - before.seconds,
      ios: last!.ios - first!.ios,
      bytes: last!.bytes - first!.bytes,
    };
  }

  async measure(name: PhaseName, phase: Phase, detail?: string): Promise<Measurement & WithBackground> {
    const carrier = this.#beside?.active ?? this.#active!;
    const before = carrier.progress();
    const measurement = await this.#active!.measure(this.#phase(name, phase, detail));
    // The race is with nothing: it raises a failure of the load beside, and does not wait for it to end.
    await Promise.race([this.#beside?.holding, Promise.resolve()]);
    const backgroundLoads = backgroundLoadsBetween(this.#backgroundJobs, before, carrier.progress());
    return { ...measurement, streams: measurement.streams.slice(0, this.#jobCount), backgroundLoads };
  }

  /** By everything that we run on the drive, background load included: the drive's counters see it all. */
  bytesWritten(): number {
    const jobs = [this.#active, this.#beside?.active].flatMap((active) => active?.progress().jobs ?? []);
    return totalOf(jobs, ['write']).bytes;
  }

  /** I/O goes on while the drive is asked, so its answer belongs somewhere between two of the engine's counts. */
  async sampleCounters(): Promise<CounterSample | string> {
    const { device, clock } = this.context;
    const [firstBytes, firstSeconds] = [this.bytesWritten(), clock.seconds()];
    const health = await device.readHealth();
    const [lastBytes, lastSeconds] = [this.bytesWritten(), clock.seconds()];
    if ('unavailable' in health) return health.unavailable;
    return {
      health,
      applicationBytes: (firstBytes + lastBytes) / 2,
      applicationSlackBytes: (lastBytes - firstBytes) / 2,
      atSeconds: (firstSeconds + lastSeconds) / 2,
    };
  }

  verifyWritten(): Promise<(number | undefined)[]> {
    this.context.status.show('verify');
    return this.#active!.verifyWritten(() => this.context.status.show('verify'));
  }

  async stop(): Promise<void> {
    await this.context.drive.lag.endLoad();
    const [active, beside] = [this.#active, this.#beside];
    this.#active = this.#beside = undefined;
    if (active) this.context.drive.wear.note(this.#activeLoad!, active.progress());
    if (beside) beside.over = true;
    await Promise.all([active?.stop(), beside?.active.stop()]);
  }
}
