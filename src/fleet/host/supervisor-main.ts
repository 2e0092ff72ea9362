// The detached process that runs a host's rack: see start.ts. It ends with the rack.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, Interrupted, messageOf } from '../../model/errors.js';
import { printable } from '../../model/text/printable.js';
import type { Rack } from '../../rack/rack.js';
import { runRack } from '../../rack/run-rack.js';
import { confirmedDrives } from '../questions.js';
import { planJob } from './plan.js';
import { type Progress, STOP_FILE, writeProgress } from './progress.js';
import type { Commission, Verdict } from './start.js';

const TICK_MS = 2000;
/** Tells templates/fleet/bootstrap.js which package answers for this rack. */
const PACKAGE_FILE = '.package';

const controller = new AbortController();
const stop = (): void => controller.abort(new Interrupted('Interrupted.'));
const log = (text: string): void => console.error(`${new Date().toISOString()} ${printable(text)}`);

function tell(verdict: Verdict): void {
  if (process.connected) process.send!(verdict, () => process.connected && process.disconnect());
}

async function supervise(rack: Rack, packageName: string): Promise<void> {
  const { directory } = rack;
  const progress: Progress = Object.fromEntries(rack.settled.map((ending) => [ending.name, { ending }]));
  await runRack(rack, {
    signal: controller.signal,
    onStart() {
      if (rack.isNew) writeFileSync(join(directory, PACKAGE_FILE), packageName, { flush: true });
      rmSync(join(directory, STOP_FILE), { force: true });
      writeProgress(directory, progress);
      setInterval(() => {
        writeProgress(directory, progress);
        if (existsSync(join(directory, STOP_FILE))) stop();
      }, TICK_MS).unref();
      tell('started');
    },
    onEvent(name, event) {
      if (event.type === 'status') progress[name] = { status: event };
      else if (event.type === 'test') log(`${name}: ${event.description}: ${event.status}`);
      else if (event.type === 'warning') log(`${name}: warning: ${event.message}`);
    },
    onEnding(ending) {
      progress[ending.name] = { ending };
      writeProgress(directory, progress);
      log(`${ending.name}: ${ending.state}. ${ending.message ?? ''}`);
    },
  });
}

async function begin({ job, confirmed, place }: Commission): Promise<void> {
  const rack = await planJob(job, place, controller.signal);
  if (JSON.stringify(confirmedDrives(rack)) !== JSON.stringify(confirmed))
    throw new InputError('Its drives are no longer those that were confirmed, so none was touched.');
  await supervise(rack, place.packageName);
}

process.on('SIGINT', stop).on('SIGTERM', stop);
process.on('SIGHUP', () => undefined);
process.stderr.on('error', () => undefined);
process.once('message', (commission: Commission) => {
  begin(commission).catch((error: unknown) => {
    log(messageOf(error));
    tell({ refusal: messageOf(error) });
  });
});
