import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { RunError } from '../model/errors.js';
import { describeFileError } from './file-errors.js';
import { packagePath } from './package.js';
import { descendantsOf, signalAll } from './process-tree.js';

export interface TetherOptions {
  /** Standard output and standard error are appended to it. */
  outputFile: string;
  cwd?: string;
  /** Added to our own environment. */
  env?: Record<string, string>;
}

export interface TetheredExit {
  /** Absent when a signal ended it, or it never started. */
  exitCode?: number;
  signal?: string;
  /** Why it never started, such as `ENOENT`. */
  startError?: string;
}

export interface Tethered {
  /** Resolves when the program itself ends, and never rejects. What it left running lives on until `stop`. */
  exited: Promise<TetheredExit>;
  /** Ends the program and all that it started, within 2 s. It never rejects, and may be called twice. */
  stop(): Promise<void>;
}

export type ToKeeper = { command: string | readonly string[]; cwd?: string; env: NodeJS.ProcessEnv } | 'stop';
export type FromKeeper = { pid: number } | { exit: TetheredExit };

const STOP_MS = 1900;

function startKeeper(outputFile: string): ChildProcess {
  let output: number;
  try {
    output = openSync(outputFile, 'a');
  } catch (error) {
    throw new RunError(describeFileError('write', outputFile, error));
  }
  try {
    return spawn(process.execPath, [packagePath('dist/src/system/tether-keeper.js')], {
      stdio: ['ignore', output, output, 'ipc'],
      env: { ...process.env, NODE_OPTIONS: '' },
      // In a session of its own, the keeper outlives a signal to our whole process group.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
  } finally {
    closeSync(output);
  }
}

/**
 * Starts a program that cannot outlive us: a string goes to the shell, an array is a program and its arguments.
 * No handler of ours runs on SIGKILL, so a small keeper process stands between, and acts when its pipe to us closes.
 */
export function spawnTethered(command: string | readonly string[], options: TetherOptions): Tethered {
  const keeper = startKeeper(options.outputFile);
  // A keeper that has gone is noticed by its `close` event.
  const send = (message: ToKeeper): void => void keeper.send?.(message, () => undefined);
  const gone = new Promise<void>((resolve) => keeper.once('close', resolve).once('error', () => resolve()));
  const exited = new Promise<TetheredExit>((resolve) => {
    let runningPid: number | undefined;
    keeper.on('message', (message: FromKeeper) => {
      runningPid = 'pid' in message ? message.pid : undefined;
      if ('exit' in message) resolve(message.exit);
    });
    keeper.on('error', (error) => resolve({ startError: error.message }));
    keeper.once('close', (_, signal) => {
      if (runningPid !== undefined && process.platform !== 'win32') {
        signalAll([-runningPid, ...descendantsOf(runningPid)], 'SIGKILL');
      }
      resolve({ signal: signal ?? 'SIGKILL' });
    });
  });
  const letGo = (): void => {
    keeper.unref();
    keeper.channel?.unref();
  };
  void exited.then(letGo);
  send({ command, cwd: options.cwd, env: { ...process.env, ...options.env } });

  return {
    exited,
    async stop() {
      send('stop');
      const patience = new AbortController();
      await Promise.race([gone, setTimeout(STOP_MS, undefined, { signal: patience.signal })]);
      patience.abort();
      letGo();
    },
  };
}
