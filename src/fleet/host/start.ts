import { fork } from 'node:child_process';
import { mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, RunError } from '../../model/errors.js';
import { packagePath } from '../../system/package.js';
import type { ConfirmedDrive, Job, Place } from '../questions.js';

export interface Commission {
  job: Job;
  confirmed: ConfirmedDrive[];
  place: Place;
}
export type Verdict = 'started' | { refusal: string };

/** Starts the rack in a session of its own, which outlives the connection. It resolves once the rack has begun. */
export function startSupervisor(commission: Commission): Promise<'started'> {
  const logFile = `${commission.place.directory}.log`;
  mkdirSync(dirname(logFile), { recursive: true });
  const log = openSync(logFile, 'a');
  const child = fork(packagePath('dist/src/fleet/host/supervisor-main.js'), {
    detached: true,
    execArgv: [],
    stdio: ['ignore', log, log, 'ipc'],
  });
  child.send(commission);
  return new Promise((resolve, reject) => {
    child.on('message', (verdict: Verdict) =>
      verdict === 'started' ? resolve(verdict) : reject(new InputError(verdict.refusal)),
    );
    child.on('error', reject);
    child.on('close', () =>
      reject(new RunError(`The run ended before it began. See ${logFile} on the host.`)),
    );
  });
}
