import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

type Parentage = [pid: number, parentPid: number];

function linuxProcesses(): Parentage[] {
  return readdirSync('/proc').flatMap((name): Parentage[] => {
    if (!/^\d+$/.test(name)) return [];
    try {
      // proc(5): the name, in parentheses, may itself hold spaces and parentheses.
      const stat = readFileSync(`/proc/${name}/stat`, 'latin1');
      const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      const [state, parentPid, threads] = [fields[0], fields[1], fields[17]];
      return state === 'Z' && threads === '1' ? [] : [[Number(name), Number(parentPid)]];
    } catch {
      return [];
    }
  });
}

function listedProcesses(): Parentage[] {
  const listing = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'latin1' });
  return [...(listing.stdout ?? '').matchAll(/(\d+) +(\d+)/g)]
    .map(([, pid, parentPid]): Parentage => [Number(pid), Number(parentPid)])
    .filter(([pid]) => pid !== listing.pid);
}

/** The living children of a process, theirs, and so on. Not for Windows. */
export function descendantsOf(rootPid: number): number[] {
  const processes = process.platform === 'linux' ? linuxProcesses() : listedProcesses();
  const family = new Set([rootPid]);
  for (const member of family) {
    for (const [pid, parentPid] of processes) if (parentPid === member) family.add(pid);
  }
  return [...family].slice(1);
}

/** A negative number names a process group. */
export function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It ended by itself meanwhile.
    }
  }
}
