import { fork } from 'node:child_process';
import type { Plan } from '../runner/plan/plan.js';
import type { RunEvent } from '../runner/status.js';
import { packagePath } from '../system/package.js';
import type { Ending, Member, Rack } from './rack.js';

export interface Order extends Pick<Member, 'name' | 'job'> {
  /** What the user agreed to lose. */
  destroys: Plan['destroys'];
  notes: string[];
}
export type ToMember = Order | 'stop';
export type FromMember = { event: RunEvent } | { ending: Ending };

/** A process whose I/O hangs in the kernel never exits, and must not hold up the cohort's report. */
const EXIT_WAIT_MS = 5000;

/** Runs a member in a process of its own. However that ends, this resolves. */
export function runMember(
  { name, job, plan }: Member,
  { workingDirectory, warnings }: Rack,
  signal: AbortSignal,
  onEvent: (event: RunEvent) => void,
): Promise<Ending> {
  const child = fork(packagePath('dist/src/rack/member-main.js'), [name], {
    cwd: workingDirectory,
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  // A child that cannot be told has ended, and that is heard below.
  const tell = (message: ToMember): void => void (child.connected && child.send(message, () => undefined));
  const stop = (): void => tell('stop');
  signal.addEventListener('abort', stop);
  tell({ name, job, destroys: plan.destroys, notes: plan.simulated ? [] : warnings });

  return new Promise<Ending>((resolve) => {
    let told: Ending | undefined;
    child.on('message', (message: FromMember) => {
      if ('event' in message) return onEvent(message.event);
      told = message.ending;
      setTimeout(() => {
        child.unref();
        child.channel?.unref();
        resolve(message.ending);
      }, EXIT_WAIT_MS).unref();
    });
    child.on('error', ({ message }) =>
      resolve({ name, state: 'failed', message: `Its process could not start: ${message}.` }),
    );
    child.on('close', (status, killer) => {
      const message = `Its process ended ${killer ? `by ${killer}` : `with status ${status}`}.`;
      resolve(told ?? { name, state: signal.aborted ? 'interrupted' : 'failed', message });
    });
  }).finally(() => signal.removeEventListener('abort', stop));
}
