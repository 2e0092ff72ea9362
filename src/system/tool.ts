import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { execa } from 'execa';
import { RunError } from '../model/errors.js';

export interface ToolOptions {
  /** Default 60. */
  timeoutSeconds?: number;
  input?: string;
  signal?: AbortSignal;
  /** Return a non-zero exit status instead of throwing. */
  allowFailure?: boolean;
}

export interface ToolOutput {
  exitCode: number;
  stdout: string;
  stdoutBytes: Uint8Array;
  stderr: string;
}

/** Code that drives a tool takes one of these, so that it can be tested on recorded output. */
export type ToolRunner = (
  name: string,
  args: readonly string[],
  options?: ToolOptions,
) => Promise<ToolOutput>;

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Looks on the PATH, and in the sbin directories that an ordinary user's PATH lacks. */
export function findTool(name: string): string | undefined {
  if (isAbsolute(name)) return isExecutable(name) ? name : undefined;
  const windows = process.platform === 'win32';
  const directories = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...(windows ? [] : ['/usr/sbin', '/sbin']),
  ];
  return directories
    .filter((directory) => directory !== '')
    .map((directory) => join(directory, windows && !/\.exe$/i.test(name) ? `${name}.exe` : name))
    .find(isExecutable);
}

/** Runs a tool with no shell, in the C locale, with a time-out. */
export const runTool: ToolRunner = async (name, args, options = {}) => {
  const { timeoutSeconds = 60, input = '', signal, allowFailure = false } = options;
  const path = findTool(name);
  if (path === undefined) throw new RunError(`${name} is not installed. Install it, or add it to the PATH.`);
  const result = await execa(path, args, {
    env: { LC_ALL: 'C' },
    encoding: 'buffer',
    stripFinalNewline: false,
    input,
    timeout: timeoutSeconds * 1000,
    cancelSignal: signal,
    forceKillAfterDelay: 2000,
    // Out of our process group, an erase or a mkfs is not cut short by Ctrl-C or a lost terminal.
    detached: process.platform !== 'win32',
    reject: false,
  });
  signal?.throwIfAborted();
  const text = (bytes: Uint8Array | undefined): string => new TextDecoder().decode(bytes);
  const [command, stderr, stdout] = [[name, ...args].join(' '), text(result.stderr), text(result.stdout)];
  if (result.timedOut) throw new RunError(`${command} did not finish within ${timeoutSeconds} s.`);
  if (result.exitCode === undefined)
    throw new RunError(`${command} failed: ${result.signal ?? result.code}.`);
  if (result.exitCode !== 0 && !allowFailure) {
    throw new RunError(
      `${command} failed with status ${result.exitCode}: ${(stderr || stdout).trim().slice(-1000)}`,
    );
  }
  return { exitCode: result.exitCode, stdout, stdoutBytes: result.stdout, stderr };
};
