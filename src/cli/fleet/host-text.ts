import type { Reply } from '../../fleet/ansible.js';
import type { Fleet } from '../../fleet/fleet.js';
import type { Host } from '../../fleet/inventory.js';
import type { DriveStatus, Problem } from '../../fleet/questions.js';
import { printable } from '../../model/text/printable.js';
import { briefStatus, endingText } from '../rack/rack-text.js';
import { shellWord } from '../terminal/messages.js';

export interface HostStatus {
  host: string;
  problem?: Problem;
  drives: DriveStatus[];
}

const LOST: Problem = { kind: 'unreachable', message: 'It is no longer in the inventory.' };

export function hostStatuses(
  { lostHosts }: Fleet,
  replies: ReadonlyMap<Host, Reply<DriveStatus[]>>,
): HostStatus[] {
  return [
    ...[...replies].map(([{ name }, { answer = [], problem }]) => ({ host: name, problem, drives: answer })),
    ...lostHosts.map((host) => ({ host, problem: LOST, drives: [] })),
  ];
}

export function problemText({ kind, message }: Problem): string {
  return `${kind.toUpperCase()}: ${message.replaceAll('\n', ' ')}`;
}

function driveText({ name, state, message, progress, storedTests, simulated }: DriveStatus): string {
  const stored = `${storedTests} ${storedTests === 1 ? 'test' : 'tests'} stored`;
  const doing =
    state === 'running'
      ? `running${progress ? ` ${briefStatus(progress)}` : ''}`
      : endingText({ name, state, message });
  return `${simulated ? '[simulated] ' : ''}${doing} (${stored})`;
}

/** `3 running, 1 complete; 1 of 5 hosts unaccounted for`. */
export function tallyText(statuses: readonly HostStatus[]): string {
  const drives = statuses.flatMap((status) => status.drives);
  const counts = ['running', 'complete', 'paused', 'interrupted', 'failed'].flatMap((state) => {
    const { length } = drives.filter((drive) => drive.state === state);
    return length > 0 ? [`${length} ${state}`] : [];
  });
  const { length: silent } = statuses.filter(({ problem }) => problem);
  const hosts = silent > 0 ? `; ${silent} of ${statuses.length} hosts unaccounted for` : '';
  return `${counts.join(', ') || 'no drives'}${hosts}`;
}

export function statusTable({ id }: Fleet, statuses: readonly HostStatus[]): string {
  const rows = statuses
    .flatMap(({ host, problem, drives }) =>
      problem
        ? [[host, '-', problemText(problem)]]
        : drives.map((drive) => [host, drive.name, driveText(drive)]),
    )
    .map((row) => row.map(printable));
  const widths = [0, 1].map((column) => rows.reduce((most, row) => Math.max(most, row[column]!.length), 0));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
  return `${lines.join('\n')}\n${printable(id)}: ${tallyText(statuses)}\n`;
}

/** The command for this same run, ready to paste. */
export function fleetCommand(verb: string, { inventories, directory, id }: Fleet): string {
  const results = directory.slice(0, -id.length - 1);
  const flags = [
    ...inventories.flatMap((path) => ['--inventory', path]),
    ...(results === `${process.cwd()}/results` ? [] : ['--results', results]),
    ...['--test-id', id],
  ];
  return `drivescore fleet ${verb} ${flags.map(shellWord).join(' ')}`;
}
