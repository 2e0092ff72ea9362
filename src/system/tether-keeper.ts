// The process between drivescore and a tethered program. See tethered.ts.
import { spawn } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import koffi from 'koffi';
import { errorCodeOf, messageOf } from '../model/errors.js';
import { descendantsOf, signalAll } from './process-tree.js';
import type { FromKeeper, TetheredExit, ToKeeper } from './tethered.js';

const PR_SET_CHILD_SUBREAPER = 36;
const JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = { infoClass: 9, bytes: 144, limitFlagsOffset: 16 };
const JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000;
const CURRENT_PROCESS = -1;
const GRACE_MS = 1000;
const POLL_MS = 25;

/** Orphans become our children instead of init's, so neither setsid nor a double fork hides them. */
function adoptOrphans(): void {
  koffi.load(null).func('int prctl(int, long, long, long, long)')(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0);
}

/** Windows ends every process in the job when its only handle closes, which is when we end. */
function enterJobObject(): void {
  const kernel = koffi.load('kernel32.dll');
  const { infoClass, bytes, limitFlagsOffset } = JOB_OBJECT_EXTENDED_LIMIT_INFORMATION;
  const limits = Buffer.alloc(bytes);
  limits.writeUInt32LE(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, limitFlagsOffset);
  const job: unknown = kernel.func('intptr_t CreateJobObjectW(void *, void *)')(null, null);
  kernel.func('int SetInformationJobObject(intptr_t, int, void *, uint32_t)')(job, infoClass, limits, bytes);
  kernel.func('int AssignProcessToJobObject(intptr_t, intptr_t)')(job, CURRENT_PROCESS);
}

let programPid: number | undefined;
let reported: Promise<unknown> = Promise.resolve();

function tell(message: FromKeeper): Promise<unknown> {
  return new Promise((resolve) => process.send!(message, resolve));
}

async function endTree(graceMs: number): Promise<never> {
  if (process.platform === 'win32') process.exit(0);
  // Outside Linux, orphans are found only through the program's process group.
  const group = programPid === undefined || process.platform === 'linux' ? [] : [-programPid];
  const deadline = performance.now() + graceMs;
  if (graceMs > 0) signalAll([...group, ...descendantsOf(process.pid)], 'SIGTERM');
  for (let alive; (alive = descendantsOf(process.pid)).length > 0; await setTimeout(POLL_MS)) {
    if (performance.now() >= deadline) signalAll(alive, 'SIGKILL');
  }
  signalAll(group, 'SIGKILL');
  await reported;
  process.exit(0);
}

function start({ command, cwd, env }: Exclude<ToKeeper, 'stop'>): Promise<TetheredExit> {
  return new Promise<TetheredExit>((resolve, reject) => {
    const [program = '', ...args] = typeof command === 'string' ? [command] : command;
    const child = spawn(program, args, {
      shell: typeof command === 'string',
      stdio: ['ignore', 'inherit', 'inherit'],
      detached: process.platform !== 'win32',
      windowsHide: true,
      cwd,
      env,
    });
    programPid = child.pid;
    if (child.pid !== undefined) void tell({ pid: child.pid });
    child.once('error', reject);
    child.once('exit', (code, signal) =>
      resolve({ exitCode: code ?? undefined, signal: signal ?? undefined }),
    );
  }).catch((error: unknown) => ({ startError: errorCodeOf(error) ?? messageOf(error) }));
}

// Under another name, the keeper survives a user who kills every `node` by name.
process.title = 'tether';
if (process.platform === 'linux') adoptOrphans();
if (process.platform === 'win32') enterJobObject();

process.on('disconnect', () => void endTree(0));
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => void endTree(GRACE_MS));
process.on('message', (message: ToKeeper) => {
  if (message === 'stop') void endTree(GRACE_MS);
  else if (process.connected) reported = start(message).then((exit) => tell({ exit }));
});
