import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, IoFault } from '../../model/errors.js';
import { formatSeconds } from '../../model/units.js';
import { realClock } from '../../system/clock.js';
import { spawnTethered, type TetheredExit } from '../../system/tethered.js';
import { findTool, runTool } from '../../system/tool.js';
import type { Invocation } from './external-load.js';

const DEFAULT_HANG_SECONDS = 120;

/** The executable and what it says of itself. `DRIVESCORE_FIO` or `DRIVESCORE_DISKSPD` may name it. */
export async function findGenerator(
  name: string,
  versionFlag: string,
  installAdvice: string,
): Promise<{ path: string; banner: string }> {
  const variable = `DRIVESCORE_${name.toUpperCase()}`;
  const named = process.env[variable];
  const path = findTool(named && /[\\/]/.test(named) ? resolve(named) : named || name);
  if (path === undefined) {
    throw new InputError(
      named
        ? `${variable} is "${named}", which is not an executable file. Correct it, or unset it.`
        : `${name} is not installed. ${installAdvice}, or name its executable in ${variable}.`,
    );
  }
  const { stdout, stderr } = await runTool(resolve(path), [versionFlag], { allowFailure: true });
  return { path: resolve(path), banner: stdout + stderr };
}

export interface Supervision {
  name: string;
  command: string[];
  cwd: string;
  outputFile: string;
  hangSeconds?: number;
  /** Whether I/O has completed since it was last asked, for a tool that tells. */
  hasProgressed?: () => boolean;
}

/** Runs the tool to its end, and leaves nothing of it running. A tool that stalls or overruns is an IoFault. */
export async function supervise(
  { name, command, cwd, outputFile, hasProgressed, hangSeconds = DEFAULT_HANG_SECONDS }: Supervision,
  { jobs, seconds, signal, onSecond }: Invocation,
): Promise<TetheredExit & { endedEarly: boolean }> {
  const longestPauseSeconds = Math.max(
    ...jobs.map(({ workload: { think, rateLimit, blockSizeBytes, queueDepth } }) => {
      const perIo = rateLimit ? (rateLimit.unit === 'bytes' ? blockSizeBytes : 1) / rateLimit.perSecond : 0;
      return (think?.seconds ?? 0) + perIo * queueDepth;
    }),
  );
  const patienceSeconds = hangSeconds + longestPauseSeconds;
  const hung = (what: string): IoFault =>
    new IoFault(`${name} ${what}, and was ended. Check the drive and the system log.`, {
      cause: 'generator-hung',
    });

  rmSync(outputFile, { force: true });
  const program = spawnTethered(command, { outputFile, cwd, env: { LC_ALL: 'C' } });
  const startedAt = realClock.seconds();
  const finished = new AbortController();
  const waiting = AbortSignal.any([signal, finished.signal]);
  let exit: TetheredExit | undefined;
  void program.exited.then((result) => {
    exit = result;
    finished.abort();
  });
  try {
    // Stalls are counted in ticks, so that a pause of our own, or a suspended host, is not blamed on the tool.
    for (let [ticks, quietTicks] = [1, 0]; ; ticks++) {
      const intoSecond = (realClock.seconds() - startedAt) % 1;
      await realClock.sleep(intoSecond > 0.99 ? 1 : 1 - intoSecond, waiting).catch(() => undefined);
      signal.throwIfAborted();
      if (exit) return { ...exit, endedEarly: false };
      quietTicks = (hasProgressed?.() ?? true) ? 0 : quietTicks + 1;
      if (quietTicks > patienceSeconds) throw hung(`completed no I/O for ${formatSeconds(quietTicks)}`);
      if (ticks > seconds + patienceSeconds)
        throw hung(`was still running ${formatSeconds(ticks - seconds)} after its time`);
      if (onSecond(Math.min(seconds, realClock.seconds() - startedAt))) return { endedEarly: true };
    }
  } finally {
    await program.stop();
  }
}

/** Undefined for a clean end. */
export function describeExit(
  name: string,
  { exitCode, signal, startError }: TetheredExit,
): string | undefined {
  if (startError) return `${name} could not be started (${startError})`;
  if (signal) return `${name} was killed by ${signal}`;
  return exitCode ? `${name} ended with status ${exitCode}` : undefined;
}
