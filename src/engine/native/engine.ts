import { availableParallelism } from 'node:os';
import { InputError, IoFault, RunError } from '../../model/errors.js';
import type { Generator } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import type { Workload } from '../../model/workload/workload.js';
import { realClock } from '../../system/clock.js';
import { packageVersion } from '../../system/package.js';
import type { BackendName, Engine, EngineLimitations } from '../engine.js';
import { BackendUnavailable } from './backend.js';
import { currentPlatform } from './current-platform.js';
import { backendLimitations, workloadRefusals, type Use } from './limitations.js';
import { planLoad, type LoadPlan } from './load-plan.js';
import type { NativeLoad } from './native-load.js';
import type { BackendTraits } from './platform.js';
import { RunningLoad } from './running-load.js';
import type { Machine } from './thread-plan.js';

/** Beyond the kernel's own time-outs and retries, so that its error comes first where there is one. */
const DEFAULT_HANG_SECONDS = 180;
/** Times are nanoseconds since a little before the load, which keeps them exact for 104 days, and never 32-bit. */
const ORIGIN_LEAD_SECONDS = 10;

export interface NativeEngineOptions {
  /** Default: the fastest that works. */
  backend?: BackendName;
  /** Each thread is pinned to one of these, in turn. A stream's own `cpus` come first. */
  cpus?: number[];
  /** Without `cpus`, threads stay within these. */
  preferredCpus?: number[];
  /** An I/O that takes longer fails the test. */
  hangSeconds?: number;
}

class NativeEngine implements Engine {
  readonly continuous = true;
  readonly generator: Generator;
  readonly placementMechanisms: Engine['placementMechanisms'];
  private readonly platform = currentPlatform();
  private readonly usableCpus = this.platform.usableCpus();
  private readonly candidates: readonly BackendTraits[];
  private readonly probed = new Map<BackendTraits, string | undefined>();
  private readonly best: BackendTraits;
  private readonly machine: Machine;
  private readonly hangSeconds: number;
  /** The loads that may still have threads, with the paths that they use. */
  private readonly loads = new Map<RunningLoad, string[]>();

  constructor({
    backend,
    cpus,
    preferredCpus = [],
    hangSeconds = DEFAULT_HANG_SECONDS,
  }: NativeEngineOptions) {
    this.candidates = this.platform.backends.filter(({ name }) => name === (backend ?? name));
    const best = this.candidates.find((candidate) => this.unavailability(candidate) === undefined);
    if (!best) {
      const reason = this.candidates[0]
        ? this.unavailability(this.candidates[0])
        : 'this system has no such thing';
      throw new InputError(
        `The ${backend} backend is not available: ${reason}. Leave --io-backend out to use one that is.`,
      );
    }
    const [badCpus] = this.cpuRefusals(cpus);
    if (badCpus) throw new InputError(`--cpus: ${badCpus}.`);
    const own = this.platform.ownCpus();
    const preferred = preferredCpus.filter((cpu) => own.includes(cpu));
    this.best = best;
    this.generator = { name: 'native', version: packageVersion(), backend: best.name };
    this.placementMechanisms = best.placementMechanisms;
    this.machine = {
      cores: availableParallelism(),
      cpus,
      preferredCpus: preferred.length > 0 ? preferred : undefined,
    };
    this.hangSeconds = hangSeconds;
  }

  private unavailability(backend: BackendTraits): string | undefined {
    if (!this.probed.has(backend)) this.probed.set(backend, backend.probe());
    return this.probed.get(backend);
  }

  private cpuRefusals(cpus: readonly number[] = []): string[] {
    const missing = cpus.find((cpu) => !this.usableCpus.includes(cpu));
    if (missing !== undefined && this.usableCpus.length === 0)
      return ['this system cannot pin threads to CPUs; leave the CPUs out'];
    return missing === undefined
      ? []
      : [
          `CPU ${missing} is not available; choose among the ${this.usableCpus.length} from ${this.usableCpus[0]} to ${this.usableCpus.at(-1)}`,
        ];
  }

  limitations(workload: Workload, use: Use): EngineLimitations {
    const able = this.candidates.find(
      (backend) =>
        backendLimitations(backend, workload, use).refusals.length === 0 && !this.unavailability(backend),
    );
    const { refusals, differences } = backendLimitations(able ?? this.best, workload, use);
    return {
      refusals: [...workloadRefusals(workload, use), ...this.cpuRefusals(workload.cpus), ...refusals],
      differences,
    };
  }

  /** Why the backend cannot run the load, or undefined. */
  private obstacle(backend: BackendTraits, { jobs, placement }: NativeLoad): string | undefined {
    if (placement && !backend.placementMechanisms.includes(placement.mechanism)) {
      return `the ${backend.name} backend cannot place by ${placement.mechanism}`;
    }
    const [refusal] = jobs.flatMap(
      ({ workload, region, feed }) =>
        backendLimitations(backend, workload, { kind: region.kind, replay: !!feed }).refusals,
    );
    const missing = this.unavailability(backend);
    return missing ? `${backend.name} is not available: ${missing}` : refusal;
  }

  async start(load: NativeLoad, signal: AbortSignal): Promise<RunningLoad> {
    for (const { name, workload, region, feed } of load.jobs) {
      const [refusal] = this.limitations(workload, { kind: region.kind, replay: !!feed }).refusals;
      if (refusal) throw new InputError(`${name}: ${refusal}.`);
    }
    await this.awaitLeftovers(load, signal);
    const obstacles: string[] = [];
    for (const backend of this.candidates) {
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
    const plan = planLoad(load, backend, this.machine, originSeconds);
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
