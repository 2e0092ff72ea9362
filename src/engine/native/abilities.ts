import { availableParallelism, totalmem } from 'node:os';
import { InputError } from '../../model/errors.js';
import type { Workload } from '../../model/workload/workload.js';
import type { BackendName, EngineLimitations } from '../engine.js';
import { hostLimit } from './host-limit.js';
import { applying, backendLimitations, whyNotPolled, workloadRefusals, type Use } from './limitations.js';
import type { BackendTraits, Platform } from './platform.js';
import { MAX_THREADS, planThreads, type Machine } from './thread-plan.js';

/** Other runs on the same host need memory too. */
const LEDGER_MEMORY_SHARE = 1 / 4;

export interface HostOptions {
  /** Default: the fastest that works. */
  backend?: BackendName;
  /** Poll for the completions of every stream that allows it. */
  poll?: boolean;
  /** Each thread is pinned to one of these, in turn. A stream's own `cpus` come first. */
  cpus?: number[];
  /** Without `cpus`, threads stay within these. */
  preferredCpus?: number[];
  /** With it, a plan can tell whether the target can be polled or sent commands. */
  targetPath?: string;
  /** With it, a plan can tell whether the drive may outrun the host. */
  linkBytesPerSecond?: number;
  /** Default: the machine's, or its container's. */
  memoryBytes?: number;
}

/** What this host can do with this target. The plan and the run ask the same questions. */
export class Abilities {
  readonly best: BackendTraits;
  readonly machine: Machine;
  private readonly memoryBytes: number;
  private readonly usableCpus: number[];
  private readonly probed = new Map<BackendTraits, string | undefined>();

  /** Throws InputError for an option that cannot be followed. */
  constructor(
    private readonly platform: Platform,
    private readonly options: HostOptions,
  ) {
    const { backend, cpus, preferredCpus = [], poll, targetPath } = options;
    const candidates = this.candidates([]);
    const best = candidates.find((candidate) => this.unavailability(candidate) === undefined);
    if (!best) {
      const reason = candidates[0] ? this.unavailability(candidates[0]) : 'this system has no such thing';
      throw new InputError(
        `The ${backend} backend is not available: ${reason}. Leave --io-backend out to use one that is.`,
      );
    }
    this.best = best;
    this.usableCpus = platform.usableCpus();
    const [badCpus] = this.cpuRefusals(cpus);
    if (badCpus) throw new InputError(`--cpus: ${badCpus}.`);
    const notPolled = best.whyNotPolled
      ? poll && targetPath !== undefined && best.whyNotPolled(targetPath)
      : `it needs io_uring, and the backend is ${best.name}`;
    if (poll && notPolled) throw new InputError(`--poll: ${notPolled}. Or leave --poll out.`);
    const own = platform.ownCpus();
    const preferred = preferredCpus.filter((cpu) => own.includes(cpu));
    this.memoryBytes = options.memoryBytes ?? Math.min(totalmem(), process.constrainedMemory() || Infinity);
    this.machine = {
      cores: availableParallelism(),
      ledgerBytes: this.memoryBytes * LEDGER_MEMORY_SHARE,
      cpus,
      preferredCpus: preferred.length > 0 ? preferred : undefined,
    };
  }

  /** The backends to try for streams that run together, in order. */
  candidates(workloads: readonly Workload[]): BackendTraits[] {
    const { backends } = this.platform;
    if (this.options.backend) return backends.filter(({ name }) => name === this.options.backend);
    const passthrough = workloads.some((workload) => workload.passthrough);
    return [
      ...backends.filter(({ namespaceAt }) => namespaceAt && passthrough),
      ...backends.filter(({ namespaceAt }) => !namespaceAt),
    ];
  }

  unavailability(backend: BackendTraits): string | undefined {
    if (!this.probed.has(backend)) this.probed.set(backend, backend.probe());
    return this.probed.get(backend);
  }

  /** The workload, with `poll` as it will be on this backend. */
  resolve(backend: BackendTraits, workload: Workload, use: Use): Workload {
    const { poll = false, ...rest } = workload;
    if (!poll && !this.options.poll) return workload;
    return whyNotPolled(backend, workload, use) === undefined ? { ...rest, poll: true } : rest;
  }

  private cpuRefusals(cpus: readonly number[] = []): string[] {
    const { usableCpus } = this;
    const missing = cpus.find((cpu) => !usableCpus.includes(cpu));
    if (missing === undefined) return [];
    if (usableCpus.length === 0) return ['this system cannot pin threads to CPUs; leave the CPUs out'];
    return [
      `CPU ${missing} is not available; choose among the ${usableCpus.length} from ${usableCpus[0]} to ${usableCpus.at(-1)}`,
    ];
  }

  /** The threads of all the streams, and how many of the stream's own have a core to run on. */
  private countThreads(
    backend: BackendTraits,
    workload: Workload,
    use: Use,
  ): { all: number; running: number } {
    const { machine } = this;
    const together = use.together?.includes(workload) ? use.together : [workload];
    const jobs = together.map((own) => ({ workload: this.resolve(backend, own, use), feed: use.replay }));
    const threads = planThreads(jobs, machine, backend.synchronous);
    const own = threads.filter(({ lanes }) => lanes.some(({ job }) => together[job] === workload));
    const cores = (workload.cpus ?? machine.cpus ?? machine.preferredCpus)?.length ?? machine.cores;
    return { all: threads.length, running: Math.min(own.length, cores) };
  }

  limitations(workload: Workload, asked: Use): EngineLimitations {
    const { platform, options } = this;
    const use = { path: options.targetPath, ...asked };
    const backend =
      this.candidates(use.together ?? [workload]).find(
        (candidate) =>
          backendLimitations(candidate, workload, use).refusals.length === 0 &&
          !this.unavailability(candidate),
      ) ?? this.best;
    const { refusals, differences } = backendLimitations(backend, workload, use);
    const { priority, poll = options.poll, passthrough } = workload;
    const notPolled = poll ? whyNotPolled(backend, workload, use) : undefined;
    const threads = this.countThreads(backend, workload, use);
    return {
      refusals: [
        ...workloadRefusals(workload, use, this.memoryBytes),
        ...this.cpuRefusals(workload.cpus),
        ...refusals,
        ...applying([
          [
            refusals.length === 0 && threads.all > MAX_THREADS,
            `the test needs ${threads.all} threads, and the limit is ${MAX_THREADS}; lower the streams' threads`,
          ],
          [
            priority !== undefined && platform.setPriority?.(priority, false) === false,
            `the ${priority?.class} I/O priority needs root; use sudo, or best-effort`,
          ],
        ]),
      ],
      differences: [
        ...differences,
        ...applying([
          [notPolled !== undefined, `completions are not polled: ${notPolled}`],
          [
            passthrough === true && !backend.namespaceAt,
            'I/O goes through the block layer: passthrough needs direct I/O to a whole NVMe namespace with --raw-disk, and no other --io-backend',
          ],
          [priority !== undefined && !platform.setPriority, 'I/O priorities are set only on Linux'],
        ]),
      ],
      hostLimit:
        options.linkBytesPerSecond === undefined || use.replay
          ? undefined
          : hostLimit(this.resolve(backend, workload, use), threads.running, options.linkBytesPerSecond),
    };
  }
}
