import { setTimeout as sleep } from 'node:timers/promises';
import { collectResults, reportFleet } from '../../fleet/collect.js';
import type { Fleet } from '../../fleet/fleet.js';
import { EXIT_LIMIT_MISSED } from '../../model/errors.js';
import { fellShort } from '../../rack/rack.js';
import { cohortText } from '../rack/rack-text.js';
import { say, warn } from '../terminal/messages.js';
import { fleetCommand, type HostStatus, hostStatuses, statusTable, tallyText } from './host-text.js';

/** Each round costs a measuring host a little CPU, so they grow rare. */
const FIRST_PAUSE_MS = 3000;
const LONGEST_PAUSE_MS = 300_000;
/** A host that was running is waited for through this many silent rounds. */
const PATIENCE_ROUNDS = 5;

export const isTroubled = ({ problem, drives }: HostStatus): boolean =>
  problem !== undefined || drives.some(fellShort);

async function collectRounds(fleet: Fleet, waits: boolean): Promise<HostStatus[]> {
  const lastRunningRound = new Map<string, number>();
  for (let round = 0; ; round++) {
    const { replies, fetchedFiles, warnings } = await collectResults(fleet);
    const statuses = hostStatuses(fleet, replies);
    say(`Fetched ${fetchedFiles} new ${fetchedFiles === 1 ? 'file' : 'files'}: ${tallyText(statuses)}.`);
    for (const { host, problem, drives } of statuses) {
      if (drives.some(({ state }) => state === 'running')) lastRunningRound.set(host, round);
      else if (!problem) lastRunningRound.delete(host);
    }
    if (!waits || [...lastRunningRound.values()].every((last) => round - last >= PATIENCE_ROUNDS)) {
      warnings.forEach(warn);
      return statuses;
    }
    const pauseMs = Math.min(FIRST_PAUSE_MS * 1.5 ** round, LONGEST_PAUSE_MS);
    await sleep(pauseMs, undefined, { signal: fleet.signal }).catch(() => fleet.signal.throwIfAborted());
  }
}

export async function attendCollect(fleet: Fleet, waits: boolean): Promise<void> {
  const statuses = await collectRounds(fleet, waits).catch((error: unknown) => {
    say(`The runs go on. For their results: ${fleetCommand('collect', fleet)}`);
    throw error;
  });
  process.stdout.write(statusTable(fleet, statuses));
  const report = await reportFleet(fleet);
  report?.problems.forEach(warn);
  if (report) process.stdout.write(cohortText(report));
  else say('There are no results to report yet.');
  process.exitCode ||= statuses.some(isTroubled) ? 1 : report?.limitsMissed ? EXIT_LIMIT_MISSED : 0;
}
