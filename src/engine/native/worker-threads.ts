import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { InputError, IoFault, messageOf, RunError } from '../../model/errors.js';
import { packagePath } from '../../system/package.js';
import { BackendUnavailable } from './backend.js';
import type { LoadPlan } from './load-plan.js';
import { ORDER, publish } from './shared/orders.js';
import type { WorkerMessage, WorkerPlan } from './shared/plan.js';

function errorFor(message: Exclude<WorkerMessage, { kind: 'ready' }>): Error {
  if (message.kind === 'fault') return new IoFault(message.message, message.details);
  const kinds = { 'bad-input': InputError, failure: RunError, 'backend-unavailable': BackendUnavailable };
  return new kinds[message.kind](message.message);
}

/** A load's worker threads. */
export class WorkerThreads {
  /** The first thing that went wrong. It stops every thread. */
  failure: unknown;
  /** What each thread that is ready was granted. */
  readonly features: (readonly string[])[] = [];
  private readonly running = new Set<Worker>();
  private stopping = false;

  /** `onChange` is called when a thread becomes ready, fails or ends. */
  constructor(
    private readonly plan: LoadPlan,
    private readonly onChange: () => void,
  ) {
    // Gives the workers a `gc`, for one collection before their first I/O.
    setFlagsFromString('--expose-gc');
    try {
      for (const worker of plan.workers) this.start(worker);
    } catch (error) {
      this.fail(new RunError(`Cannot start an I/O thread: ${messageOf(error)}. Use fewer threads.`));
    }
  }

  get ready(): boolean {
    return this.features.length === this.plan.workers.length;
  }

  get ended(): boolean {
    return this.running.size === 0;
  }

  private start(plan: WorkerPlan): void {
    // The parent's loaders and options are of no use to a worker, and some would fail in one.
    const worker = new Worker(packagePath('dist/src/engine/native/worker/main.js'), {
      workerData: plan,
      execArgv: [],
    });
    const died = (how: string): void => {
      const stream = plan.lanes[0]!.stream.name;
      this.fail(new IoFault(`An I/O thread died: ${how}.`, { cause: 'worker-died', stream }));
    };
    this.running.add(worker);
    worker.on('message', (message: WorkerMessage) => {
      if (message.kind === 'ready') this.features.push(message.features);
      else this.fail(errorFor(message));
      this.onChange();
    });
    worker.on('error', (error) => died(messageOf(error)));
    worker.on('exit', (status) => {
      this.running.delete(worker);
      if (!this.stopping || status !== 0) died(`it ended with status ${status}`);
      this.onChange();
    });
  }

  fail(error: unknown): void {
    this.failure ??= error;
    this.stop();
    this.onChange();
  }

  /** The threads issue nothing more, and end when what is in flight has completed. */
  stop(): void {
    this.stopping = true;
    Atomics.store(this.plan.orders.flags, ORDER.stop, 1);
    publish(this.plan.orders);
  }

  /** Threads whose I/O hangs must not keep the process alive. */
  abandon(): void {
    for (const worker of this.running) worker.unref();
  }
}
