// What fio and DiskSpd share: a tool that is started anew for each phase, behind the interface of a running load.
import { statSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { IoFault, RunError } from '../../model/errors.js';
import { deriveSeed } from '../../model/workload/seed.js';
import { DIRECTIONS } from '../../model/workload/workload.js';
import { describeFileError } from '../../system/file-errors.js';
import type { ActiveLoad, BackendName, Job, Load, Measurement, Phase, Progress, Totals } from '../engine.js';

export interface ExternalEngineOptions {
  /** The results directory. It need not exist before the first load. */
  directory: string;
  extraArguments: string[];
  backend?: BackendName;
  cpus?: number[];
  /** How long the tool may go without progress, or overrun its time. */
  hangSeconds?: number;
}

/** One start of the tool. */
export interface Invocation {
  jobs: readonly Job[];
  /** May be Infinity. */
  seconds: number;
  /** The path, without extension, of what is kept with the results. */
  savedStem: string;
  /** Removed when the tool has ended. */
  workDirectory: string;
  signal: AbortSignal;
  /** To be called each second; true asks for an early end. */
  onSecond(elapsedSeconds: number): boolean;
}

export interface ExternalTool {
  /** Undefined when it was ended early and left no figures. */
  run(invocation: Invocation): Promise<Measurement | undefined>;
  /** Reads back what `jobs` wrote, each up to its `ioLimitBytes`, and gives the distinct bytes by job, where known. */
  verify?(invocation: Invocation): Promise<(number | undefined)[]>;
}

/** Either tool would lay a short file out anew, or move the range, rather than stop. */
function checkRegion({ name, region }: Job): void {
  const stats = region.kind === 'file' ? statSync(region.path, { throwIfNoEntry: false }) : undefined;
  if (region.kind !== 'file' || (stats && stats.size >= region.offsetBytes + region.lengthBytes)) return;
  throw new IoFault(`${region.path} has ${stats ? 'shrunk' : 'gone'} since it was laid out.`, {
    cause: 'device-vanished',
    stream: name,
  });
}

export class ExternalLoad implements ActiveLoad {
  readonly #stopping = new AbortController();
  readonly #progress: Progress;
  /** The jobs of each run, the last run first, each limited to what it wrote. */
  readonly #written: Job[][] = [];
  #running: Promise<unknown> = Promise.resolve();
  #starts = new Map<string, number>();

  constructor(
    private readonly tool: ExternalTool,
    private readonly directory: string,
    private readonly load: Load,
    private readonly signal: AbortSignal,
  ) {
    const none = (): Totals => ({ ios: 0, bytes: 0, latencySumNs: 0 });
    this.#progress = {
      seconds: 0,
      jobs: load.jobs.map(() => ({ read: none(), write: none(), trim: none() })),
      done: false,
    };
  }

  progress(): Progress {
    return structuredClone(this.#progress);
  }

  async hold(phase: Phase): Promise<Progress> {
    if (phase.seconds > 0) await this.#runPhase('warmup', phase);
    return this.progress();
  }

  async measure(phase: Phase): Promise<Measurement> {
    const measurement = await this.#runPhase('test', phase);
    if (measurement) return measurement;
    throw new IoFault('The generator was ended early, and gave no figures.', { cause: 'incomplete' });
  }

  /** Gives the most that one run covered. The earlier runs are read back until one has covered a job's range. */
  async verifyWritten(onTick?: () => void): Promise<(number | undefined)[]> {
    const { verify } = this.tool;
    const phase = { seconds: Infinity, onTick: () => void onTick?.() };
    const most = this.load.jobs.map(({ workload }): number | undefined => (workload.verify ? undefined : 0));
    const covered = ({ workload, region }: Job, index: number): boolean =>
      !workload.verify || (most[index] ?? 0) + workload.blockSizeBytes > region.lengthBytes;
    for (const written of this.#written) {
      if (!verify || written.every(covered)) break;
      const jobs = written.filter(({ workload }) => workload.verify && workload.ioLimitBytes);
      const checked = jobs.length > 0 ? await this.#invoke('verify', jobs, phase, verify) : [];
      for (const [place, bytes] of checked.entries()) {
        const index = written.indexOf(jobs[place]!);
        if (bytes !== undefined) most[index] = Math.max(most[index] ?? 0, bytes);
      }
    }
    return most;
  }

  async stop(): Promise<void> {
    this.#stopping.abort(new RunError('The load was stopped.'));
    await this.#running;
  }

  async #runPhase(name: string, phase: Phase): Promise<Measurement | undefined> {
    // With the same seed, the test would repeat the warm-up's offsets and find them in the drive's cache.
    const jobs = this.load.jobs.map((job) => ({
      ...job,
      seed: deriveSeed(job.seed, name, this.#starts.get(name) ?? 0),
    }));
    const measurement = await this.#invoke(name, jobs, phase, this.tool.run);
    jobs.forEach(checkRegion);
    if (!measurement) return undefined;
    const { streams } = measurement;
    this.#written.unshift(
      jobs.map((job, index) => ({
        ...job,
        workload: { ...job.workload, ioLimitBytes: streams[index]!.write?.bytes },
      })),
    );
    this.#progress.seconds += Math.max(...streams.map(({ seconds }) => seconds));
    this.#progress.done = true;
    for (const [index, stream] of streams.entries()) {
      const { name: streamName, workload, seed, region } = jobs[index]!;
      Object.assign(stream, { name: streamName, workload, seed, rangeBytes: region.lengthBytes });
      let movedBytes = 0;
      for (const direction of DIRECTIONS) {
        const totals = this.#progress.jobs[index]![direction];
        totals.ios += stream[direction]?.ios ?? 0;
        totals.bytes += stream[direction]?.bytes ?? 0;
        totals.latencySumNs += stream[direction]?.latency?.sumNs ?? 0;
        movedBytes += stream[direction]?.bytes ?? 0;
      }
      this.#progress.done &&=
        movedBytes + (stream.threads ?? 1) * workload.blockSizeBytes > (workload.ioLimitBytes ?? Infinity);
    }
    return measurement;
  }

  #invoke<T>(
    name: string,
    jobs: readonly Job[],
    phase: Phase,
    action: (invocation: Invocation) => Promise<T>,
  ): Promise<T> {
    const count = (this.#starts.get(name) ?? 0) + 1;
    this.#starts.set(name, count);
    const stem = `${this.load.label}.${name}${count > 1 ? `-${count}` : ''}`;
    const workDirectory = resolve(this.directory, `.${this.load.label}.work`);
    const signal = AbortSignal.any([this.signal, this.#stopping.signal]);
    const onSecond = (elapsed: number): boolean =>
      phase.onTick?.({ ...this.progress(), seconds: this.#progress.seconds + elapsed }) === true;
    const clear = (): Promise<void> => rm(workDirectory, { recursive: true, force: true });
    const running = (async () => {
      signal.throwIfAborted();
      jobs.forEach(checkRegion);
      try {
        await clear();
        await mkdir(workDirectory, { recursive: true });
      } catch (error) {
        throw new RunError(describeFileError('create', workDirectory, error));
      }
      const savedStem = join(resolve(this.directory), stem);
      return action({ jobs, seconds: phase.seconds, savedStem, workDirectory, signal, onSecond }).finally(
        () => clear().catch(() => undefined),
      );
    })();
    this.#running = running.catch(() => undefined);
    return running;
  }
}
