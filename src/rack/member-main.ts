// The process of one member of a rack: see member-process.ts.
import { isDeepStrictEqual } from 'node:util';
import type { RunHooks } from '../api/execute.js';
import { InputError, Interrupted } from '../model/errors.js';
import type { RunEvent } from '../runner/status.js';
import type { FromMember, Order, ToMember } from './member-process.js';
import { type Ending, endingOfError } from './rack.js';

/** A simulated drive gives thousands a second. */
const STATUS_INTERVAL_MS = 200;

const controller = new AbortController();
const stop = (): void => controller.abort(new Interrupted('Interrupted.'));
let [lastPhase, lastStatusMs] = ['', 0];

function tell(message: FromMember): Promise<unknown> {
  return new Promise((resolve) => (process.connected ? process.send!(message, resolve) : resolve(undefined)));
}

function forward(event: RunEvent): void {
  if (event.type === 'status') {
    const [phase, nowMs] = [`${event.step} ${event.phase}`, performance.now()];
    if (phase === lastPhase && nowMs - lastStatusMs < STATUS_INTERVAL_MS) return;
    [lastPhase, lastStatusMs] = [phase, nowMs];
  }
  void tell({ event });
}

async function work({ name, job, destroys, notes }: Order): Promise<Ending> {
  const hooks: RunHooks = {
    signal: controller.signal,
    onEvent: forward,
    confirm(plan) {
      if (isDeepStrictEqual(plan.destroys, destroys)) return true;
      throw new InputError(`${plan.target.path} has changed since it was confirmed, so it was left alone.`);
    },
  };
  const warnings = notes.map((detail) => ({ kind: 'note', detail }) as const);
  const { failures, directory } =
    'run' in job
      ? await (await import('../api/run.js')).runWithWarnings(job.run, hooks, warnings)
      : await (await import('../api/resume.js')).resume(job.resume, hooks);
  if (failures.length > 0) return { name, state: 'failed', message: failures.join(' ') };
  const { status } = (await import('../store/read-run.js')).readRunRecord(directory);
  return { name, state: status === 'complete' ? status : 'paused' };
}

process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGBREAK', stop);
process.on('SIGHUP', () => undefined);
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('disconnect', () => {
  process.stderr.write(
    `drivescore: ${process.argv[2]} (process ${process.pid}) is stopping, as the command that began it has ended. "drivescore resume" continues it.\n`,
  );
  stop();
});
process.on('message', (message: ToMember) => {
  if (message === 'stop') return stop();
  if (!process.connected) return;
  void work(message)
    .catch((error: unknown) => {
      if (process.env.DRIVESCORE_DEBUG) console.error(error);
      return endingOfError(message.name, error);
    })
    .then((ending) => tell({ ending }))
    .then(() => process.exit());
});
