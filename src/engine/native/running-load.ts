import { IoFault } from '../../model/errors.js';
import type { Generator } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatSeconds } from '../../model/units.js';
import type { ActiveLoad, Measurement, Phase, Progress } from '../engine.js';
import { Collector, doneNs, sumTotals } from './collector.js';
import type { LoadPlan } from './load-plan.js';
import type { NativeJob } from './native-load.js';
import type { EngineClock } from './platform.js';
import { readBackJob } from './read-back.js';
import { FeedPump, RecordDrain } from './records.js';
import { ORDER, ORDER_TIME, publish } from './shared/orders.js';
import { Watchdog } from './watchdog.js';
import { WorkerThreads } from './worker-threads.js';

/** How far ahead an edge is set, so that the order is there before its time. */
const NOTICE_NS = 2e6;
const POLL_MS = 20;
const STOP_PATIENCE_NS = 1.5e9;
const MIN_START_PATIENCE_SECONDS = 60;

export interface LoadContext {
  jobs: readonly NativeJob[];
  plan: LoadPlan;
  clock: EngineClock;
  signal: AbortSignal;
  hangSeconds: number;
  synchronous: boolean;
  generator: Generator;
  warnings: readonly Warning[];
  /** Starts another load on the same engine. */
  start(jobs: NativeJob[]): Promise<ActiveLoad>;
}

/** The main thread's side of a load. It only steers and reads: no figure depends on when it gets to run. */
export class RunningLoad implements ActiveLoad {
  private readonly threads: WorkerThreads;
  private readonly pumps: FeedPump[] = [];
  private readonly drains: RecordDrain[] = [];
  private readonly watchdogTimer: NodeJS.Timeout;
  private readonly onAbort = (): void => this.threads.fail(this.context.signal.reason);
  private wake = (): void => {};
  private beginNs: number | undefined;
  private measurements = 0;
  private stopped: Promise<void> | undefined;

  constructor(private readonly context: LoadContext) {
    const { plan, jobs, signal, hangSeconds } = context;
    this.threads = new WorkerThreads(plan, () => this.wake());
    signal.addEventListener('abort', this.onAbort);
    for (const [index, { feed, record }] of jobs.entries()) {
      const stream = plan.streams[index]!.plan;
      if (record) this.drains.push(new RecordDrain(stream.recording!, record));
      if (!feed) continue;
      const pump = new FeedPump(stream);
      this.pumps.push(pump);
      pump.run(feed).catch((error: unknown) => this.threads.fail(error));
    }
    const watchdog = new Watchdog(
      plan.workers.flatMap(({ lanes }) => lanes),
      hangSeconds,
    );
    this.watchdogTimer = setInterval(() => {
      const fault = watchdog.look();
      if (fault) this.threads.fail(fault);
    }, watchdog.intervalSeconds * 1000).unref();
  }

  get ended(): boolean {
    return this.threads.ended;
  }

  /** It has been stopped, but a thread still waits for its I/O. */
  get lingers(): boolean {
    return this.stopped !== undefined && !this.ended;
  }

  private now(): number {
    this.context.clock.read();
    return this.context.clock.nowNs;
  }

  private pause(milliseconds = POLL_MS): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(milliseconds, POLL_MS));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private throwIfFailed(): void {
    this.context.signal.throwIfAborted();
    if (this.threads.failure !== undefined) throw this.threads.failure;
    if (this.stopped) throw new Error('The load has been stopped.');
  }

  private async until(condition: () => boolean, pollMs?: number): Promise<void> {
    for (this.throwIfFailed(); !condition(); this.throwIfFailed()) await this.pause(pollMs);
  }

  async ready(): Promise<void> {
    const { hangSeconds, jobs, plan } = this.context;
    const seconds = Math.max(hangSeconds, MIN_START_PATIENCE_SECONDS) + plan.workers.length;
    // Writing out the page cache for the final pass of `verify` takes as long as it takes.
    let polls = jobs[0]?.readsBack ? Infinity : (seconds * 1000) / POLL_MS;
    await this.until(() => this.threads.ready || polls-- <= 0);
    if (!this.threads.ready) {
      const message = `Opening ${jobs[0]!.region.path} has not completed in ${formatSeconds(seconds)}. Look at the system's log.`;
      throw new IoFault(message, { cause: 'hung-io' });
    }
    await this.until(() => this.pumps.every((pump) => pump.primed));
  }

  progress(): Progress {
    const { streams } = this.context.plan;
    // First, so that the totals of a load that is done are final.
    const done = streams.every((stream) => doneNs(stream) < Infinity);
    return {
      seconds: Math.max(0, this.now() - (this.beginNs ?? Infinity)) / 1e9,
      jobs: streams.map((stream) => sumTotals(stream, (tally, index) => tally.totals[index]!)),
      done,
    };
  }

  /** Calls `onTick` each second until the phase is over. Gives false when it ended before its time. */
  private async follow({ seconds, onTick }: Phase, startNs: number, onPoll?: () => void): Promise<boolean> {
    const { streams } = this.context.plan;
    const endNs = startNs + seconds * 1e9;
    for (let tickNs = startNs + 1e9; ;) {
      this.throwIfFailed();
      onPoll?.();
      const nowNs = this.now();
      if (nowNs >= tickNs && tickNs <= endNs) {
        tickNs += Math.floor((nowNs - tickNs) / 1e9 + 1) * 1e9;
        if (onTick?.(this.progress()) === true) return false;
      }
      if (nowNs >= endNs) return true;
      if (streams.every((stream) => doneNs(stream) < Infinity)) return false;
      await this.pause((Math.min(tickNs, endNs) - nowNs) / 1e6);
    }
  }

  async hold(phase: Phase): Promise<Progress> {
    this.throwIfFailed();
    // A warm-up of no length leaves all of a limited job's I/O to the measurement.
    if (phase.seconds <= 0) return this.progress();
    const { orders } = this.context.plan;
    if (this.beginNs === undefined) {
      orders.times[ORDER_TIME.beginNs] = this.beginNs = this.now();
      publish(orders);
    }
    await this.follow(phase, this.now());
    return this.progress();
  }

  /** Orders a measurement, and gives the time at which it opens. */
  private orderMeasurement(seconds: number): number {
    const { orders } = this.context.plan;
    const begins = this.beginNs === undefined;
    for (;;) {
      const openNs = this.now() + NOTICE_NS;
      orders.times[ORDER_TIME.openNs] = openNs;
      orders.times[ORDER_TIME.closeNs] = openNs + Math.round(seconds * 1e9);
      Atomics.store(orders.flags, ORDER.measurement, ++this.measurements);
      if (begins) orders.times[ORDER_TIME.beginNs] = this.beginNs = openNs;
      publish(orders);
      // Had this thread been held up past the edge, running workers would have let some I/O by uncounted.
      if (begins || this.now() < openNs) return openNs;
    }
  }

  async measure(phase: Phase): Promise<Measurement> {
    this.throwIfFailed();
    const { plan, generator, warnings } = this.context;
    const openNs = this.orderMeasurement(phase.seconds);
    const collectors = plan.streams.map(
      (stream) => new Collector(stream, plan.streams.length, this.measurements, openNs, this.beginNs),
    );
    const collect = (): void => {
      for (const collector of collectors) collector.collectSeconds();
      for (const drain of this.drains) drain.drain(openNs);
    };
    if (!(await this.follow(phase, openNs, collect))) {
      const { times } = plan.orders;
      times[ORDER_TIME.closeNs] = Math.min(
        times[ORDER_TIME.closeNs]!,
        Math.max(openNs, this.now()) + NOTICE_NS,
      );
      publish(plan.orders);
    }
    await this.until(() => collectors.every((collector) => collector.closed), 1);
    collect();
    const finished = collectors.map((collector) => collector.finish());
    const [first = [], ...others] = this.threads.features;
    return {
      generator: {
        ...generator,
        features: first.filter((name) => others.every((own) => own.includes(name))),
      },
      streams: finished.map(({ result }) => result),
      warnings: [...warnings, ...finished.flatMap((stream) => stream.warnings)],
    };
  }

  async verifyWritten(onTick?: () => void): Promise<number[]> {
    const { jobs, plan, synchronous } = this.context;
    this.threads.stop();
    await this.until(() => this.threads.ended);
    const checks = jobs.map((job, index) => {
      const { ledger } = plan.streams[index]!.plan;
      return ledger && readBackJob(job, ledger, synchronous);
    });
    const readers = checks.filter((job) => job !== undefined);
    if (readers.length === 0) return jobs.map(() => 0);
    const pass = await this.context.start(readers);
    try {
      const { streams } = await pass.measure({ seconds: Infinity, onTick: () => void onTick?.() });
      return checks.map((job) => (job ? streams[readers.indexOf(job)]!.verifiedBytes! : 0));
    } finally {
      await pass.stop();
    }
  }

  stop(): Promise<void> {
    return (this.stopped ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    clearInterval(this.watchdogTimer);
    this.context.signal.removeEventListener('abort', this.onAbort);
    for (const pump of this.pumps) pump.stop();
    this.threads.stop();
    const deadlineNs = this.now() + STOP_PATIENCE_NS;
    while (!this.threads.ended && this.now() < deadlineNs) await this.pause();
    this.threads.abandon();
  }
}
