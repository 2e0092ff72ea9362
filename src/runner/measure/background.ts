import type { Progress } from '../../engine/engine.js';
import { messageOf } from '../../model/errors.js';
import type { TestResult } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import type { BackgroundTask } from '../../model/workload/steps.js';
import type { Stream } from '../../model/workload/workload.js';
import type { Clock } from '../../system/clock.js';
import { totalOf } from '../status.js';
import { type CommandPlace, describeExit, type RunningCommand, startCommand } from './commands.js';

interface Entry {
  description: string;
  label: string;
  task: BackgroundTask;
  command?: RunningCommand;
  dueSeconds: number;
  pending?: Promise<void>;
  /** Why it is no longer running. */
  ended?: string;
}

export type WithBackground = Pick<TestResult, 'backgroundLoads'>;

/** What the background's streams, which are the last jobs of their load, did between two looks at it. */
export function backgroundLoadsBetween(
  streams: readonly Stream[],
  before: Progress,
  after: Progress,
): TestResult['backgroundLoads'] {
  const seconds = after.seconds - before.seconds;
  if (streams.length === 0 || !(seconds > 0)) return undefined;
  return streams.map(({ name, workload }, index) => {
    const [first, last] = [before, after].map(({ jobs }) => totalOf([jobs.at(index - streams.length)!]));
    return { name, workload, seconds, ios: last!.ios - first!.ios, bytes: last!.bytes - first!.bytes };
  });
}

/** What a recipe has set running beside its tests. */
export class Background {
  #entries: Entry[] = [];

  constructor(
    private readonly place: CommandPlace,
    private readonly clock: Clock,
  ) {}

  /** Nothing runs before `start`: on resume, steps that are passed over only register their tasks. */
  add(description: string, label: string, task: BackgroundTask): void {
    this.#entries.push({ description, label, task, dueSeconds: 0 });
  }

  start(): void {
    for (const entry of this.#entries) {
      if (entry.task.kind !== 'command' || entry.command) continue;
      entry.command = startCommand(entry.task.command, entry.label, this.place);
      void entry.command.exited.then((exit) => (entry.ended = describeExit(exit)));
    }
  }

  /** Call about once a second: it starts the flushes and health polls that are due. */
  tick(): void {
    const now = this.clock.seconds();
    for (const entry of this.#entries) {
      const { task } = entry;
      // Ticks jitter: without the margin, every 5 s would often become every 6.
      if (!('everySeconds' in task) || entry.pending || entry.ended || now < entry.dueSeconds - 0.25)
        continue;
      entry.dueSeconds = now + task.everySeconds;
      entry.pending = this.#act(task.kind)
        .catch((error: unknown) => void (entry.ended = `failed: ${messageOf(error)}`))
        .finally(() => (entry.pending = undefined));
    }
  }

  async #act(kind: 'flush' | 'health'): Promise<void> {
    if (kind === 'flush') return this.place.device.flush();
    const health = await this.place.device.readHealth();
    if ('unavailable' in health) throw new Error(health.unavailable);
  }

  /** Waits for flushes and polls under way, so that none is holding the target when it is next purged. */
  async settle(): Promise<void> {
    await Promise.all(this.#entries.flatMap(({ pending }) => pending ?? []));
  }

  get loads(): Stream[] {
    return this.#entries.flatMap(({ task }) => (task.kind === 'load' ? [task.stream] : []));
  }

  get descriptions(): string[] {
    return this.#entries.map(({ description }) => description);
  }

  get warnings(): Warning[] {
    return this.#entries.flatMap(({ description, ended }): Warning[] =>
      ended === undefined ? [] : [{ kind: 'background-ended', detail: `"${description}" ${ended}` }],
    );
  }

  async stop(): Promise<void> {
    const entries = this.#entries.splice(0);
    await Promise.all(entries.flatMap(({ command }) => command?.stop() ?? []));
  }
}
