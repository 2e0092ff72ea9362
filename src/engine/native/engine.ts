import { InputError, IoFault, RunError } from '../../model/errors.js';
import type { Generator } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import type { Workload } from '../../model/workload/workload.js';
import { realClock } from '../../system/clock.js';
import { packageVersion } from '../../system/package.js';
import type { Engine, EngineLimitations } from '../engine.js';
import { Abilities, type HostOptions } from './abilities.js';
import { BackendUnavailable } from './backend.js';
import { currentPlatform } from './current-platform.js';
import { backendLimitations, type Use } from './limitations.js';
import { planLoad, type LoadPlan } from './load-plan.js';
import type { NativeJob, NativeLoad } from './native-load.js';
import type { BackendTraits } from './platform.js';
import { RunningLoad } from './running-load.js';

/** Beyond the kernel's own time-outs and retries, so that its error comes first where there is one. */
const DEFAULT_HANG_SECONDS = 180;
/** Times are nanoseconds since a little before the load, which keeps them exact for 104 days, and never 32-bit. */
const ORIGIN_LEAD_SECONDS = 10;

export interface NativeEngineOptions extends HostOptions {
  /** An I/O that takes longer fails the test. */
  hangSeconds?: number;
}

function useOf({ region, feed }: NativeJob, together: readonly Workload[]): Use {
  return { kind: region.kind, path: region.path, replay: !!feed, together };
}

class NativeEngine implements Engine {
  readonly continuous = true;
  readonly generator: Generator;
  readonly placementMechanisms: Engine['placementMechanisms'];
  private readonly platform = currentPlatform();
  private readonly abilities: Abilities;
  private readonly hangSeconds: number;
  /** The loads that may still have threads, with the paths that they use. */
  private readonly loads = new Map<RunningLoad, string[]>();

  constructor({ hangSeconds = DEFAULT_HANG_SECONDS, ...options }: NativeEngineOptions) {
    this.abilities = new Abilities(this.platform, options);
    const { name, placementMechanisms } = this.abilities.best;
    this.generator = { name: 'native', version: packageVersion(), backend: name };
    this.placementMechanisms = placementMechanisms;
    this.hangSeconds = hangSeconds;
  }

  limitations(workload: Workload, use: Use): EngineLimitations {
    return this.abilities.limitations(workload, use);
  }

  /** Why the backend cannot run the load, or undefined. */
  private obstacle(backend: BackendTraits, { jobs, placement }: NativeLoad): string | undefined {
    if (placement && !backend.placementMechanisms.includes(placement.mechanism)) {
      return `the ${backend.name} backend cannot place by ${placement.mechanism}`;
    }
    const together = jobs.map(({ workload }) => workload);
    const [refusal] = jobs.flatMap(
      (job) => backendLimitations(backend, job.workload, useOf(job, together)).refusals,
    );
    const missing = this.abilities.unavailability(backend);
    return missing ? `${backend.name} is not available: ${missing}` : refusal;
  }

  async start(load: NativeLoad, signal: AbortSignal): Promise<RunningLoad> {
    const together = load.jobs.map(({ workload }) => workload);
    for (const job of load.jobs) {
      const [refusal] = this.limitations(job.workload, useOf(job, together)).refusals;
      if (refusal) throw new InputError(`${job.name}: ${refusal}.`);
    }
    await this.awaitLeftovers(load, signal);
    const obstacles: string[] = [];
    for (const backend of this.abilities.candidates(together)) {
      try {
        const obstacle = this.obstacle(backend, load);
        if (obstacle === undefined) return await this.startOn(backend, load, signal, obstacles);
        obstacles.push(obstacle);
      } catch (error) {
        if (!(error instanceof BackendUnavailable)) throw error;
        obstacles.push(`${backend.name} is not available: ${error.message}`);
      }
    }
    throw new RunError(`This test cannot run: ${obstacles.join('; ')}.`);
  }

  /** I/O that an earlier test left in flight would be measured as part of this one. */
  private async awaitLeftovers({ jobs }: NativeLoad, signal: AbortSignal): Promise<void> {
    const deadline = realClock.seconds() + this.hangSeconds;
    for (const [earlier, paths] of this.loads) {
      const path = paths.find((used) => jobs.some(({ region }) => region.path === used));
      while (path !== undefined && earlier.lingers) {
        if (realClock.seconds() > deadline) {
          throw new IoFault(`I/O of an earlier test still hangs on ${path}. The drive may need a reset.`, {
            cause: 'hung-io',
          });
        }
        await realClock.sleep(0.05, signal);
      }
      if (earlier.ended) this.loads.delete(earlier);
    }
    signal.throwIfAborted();
  }

  private async startOn(
    backend: BackendTraits,
    load: NativeLoad,
    signal: AbortSignal,
    obstacles: readonly string[],
  ): Promise<RunningLoad> {
    const originSeconds = this.platform.monotonicSeconds() - ORIGIN_LEAD_SECONDS;
    const resolved = load.jobs.map((job) => ({
      ...job,
      workload: this.abilities.resolve(backend, job.workload, useOf(job, [])),
    }));
    const plan = planLoad({ ...load, jobs: resolved }, backend, this.abilities.machine, originSeconds);
    const fallback: Warning = {
      kind: 'backend-fallback',
      detail: `${backend.name}, because ${obstacles.join('; ')}`,
    };
    const running = new RunningLoad({
      jobs: load.jobs,
      plan,
      clock: this.platform.createClock(originSeconds),
      signal,
      hangSeconds: this.hangSeconds,
      synchronous: backend.synchronous,
      generator: { ...this.generator, backend: backend.name },
      warnings: [...(obstacles.length > 0 ? [fallback] : []), ...unplacedWarnings(load, plan)],
      start: (jobs) => this.startOn(backend, { label: load.label, jobs }, signal, []),
    });
    this.loads.set(
      running,
      load.jobs.map(({ region }) => region.path),
    );
    try {
      await running.ready();
      return running;
    } catch (error) {
      await running.stop();
      throw error;
    }
  }
}

function unplacedWarnings({ placement }: NativeLoad, { streams }: LoadPlan): Warning[] {
  return streams
    .filter(({ plan }) => placement && plan.workload.placement !== undefined && !plan.placement)
    .map(({ plan }) => ({
      kind: 'not-placed',
      stream: plan.name,
      detail: 'it needs direct I/O to a raw disk',
    }));
}

export function createNativeEngine(options: NativeEngineOptions = {}): Engine {
  return new NativeEngine(options);
}
