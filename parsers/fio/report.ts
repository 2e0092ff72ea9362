// What fio's JSON, text and terse outputs have in common. The last two are read into the shape of the first.
import type { FioDirection, FioJob } from './json-document.js';
import { SECTIONS, secondsOf } from './json-job.js';
import type { FioOptions } from './json-workload.js';

/** A job, or with group_reporting a group of them. */
export interface FioEntry extends FioJob {
  /** Absent when the output echoes none, or the entry sums unlike jobs. */
  options?: FioOptions;
  /** Text only. */
  processId?: number;
}

export interface FioReport {
  format: 'JSON' | 'text' | 'terse';
  version?: string;
  entries: FioEntry[];
  /** What fio printed around it. */
  messages: string;
  /** When it was printed. */
  timeMs?: number;
  /** The lines with which fio starts stand before it. */
  beginsRun?: boolean;
  /** `cut` ends before the report does. An `excerpt` was shortened by hand. */
  extent: 'whole' | 'cut' | 'excerpt';
}

/** A client's sum over all servers and groups, also those that ran one after another. */
export const ALL_CLIENTS = 'All clients';

export function withoutClientSum<Entry extends FioJob>(entries: Entry[]): Entry[] {
  const own = entries.filter(({ jobname }) => jobname !== ALL_CLIENTS);
  return own.length > 0 ? own : entries;
}

/** Repeats of a timed job differ by less than this, and fio's interim reports by more. */
const LEAST_INTERVAL_SECONDS = 0.5;

function grewInto(earlier: FioDirection | undefined, later: FioDirection | undefined): boolean {
  if (!earlier?.io_bytes) return true;
  if (!later || later.runtime < earlier.runtime || later.io_bytes < earlier.io_bytes) return false;
  if (later.runtime === earlier.runtime && later.io_bytes > earlier.io_bytes) return false;
  const [before, after] = [earlier, later].map(({ clat_ns, clat }) => clat_ns ?? clat);
  // Text rounds them to a unit that grows with them.
  return !before || !after || (after.min <= before.min * 1.01 && after.max >= before.max * 0.9);
}

const longestSeconds = ({ entries }: FioReport): number => Math.max(0, ...entries.map(secondsOf));

/** With --status-interval, fio prints the figures so far again and again. Those only ever grow. */
function continues(earlier: FioReport, later: FioReport, earlierWasInterim: boolean): boolean {
  if (later.beginsRun || earlier.entries.length === 0) return false;
  // Text leaves out the jobs that have not yet begun.
  const unmatched = [...later.entries];
  const pairs = earlier.entries.map((entry) => {
    const index = unmatched.findIndex(
      ({ jobname, groupid }) => jobname === entry.jobname && groupid === entry.groupid,
    );
    return [entry, index < 0 ? undefined : unmatched.splice(index, 1)[0]] as const;
  });
  const alike = pairs.every(
    ([before, after]) =>
      after !== undefined &&
      before.processId === after.processId &&
      (later.format !== 'JSON' || JSON.stringify(before.options) === JSON.stringify(after.options)) &&
      (before.processId !== undefined ||
        SECTIONS.every((section) => grewInto(before[section], after[section]))),
  );
  if (!alike || earlier.entries[0]!.processId) return alike;
  if (earlierWasInterim && !later.timeMs) return true;
  const grew = pairs.some(
    ([before, after]) => secondsOf(after!) - secondsOf(before) >= LEAST_INTERVAL_SECONDS,
  );
  if (!earlier.timeMs || !later.timeMs) return grew;
  // `elapsed` is rounded up, and so may a time be down.
  const ranSeconds = Math.max(longestSeconds(later), (later.entries[0]!.elapsed ?? 0) - 1);
  return later.timeMs - earlier.timeMs < 1000 * ranSeconds - (grew || earlierWasInterim ? 0 : 1000);
}

/** The last report of each run in the file, and how many that run printed. */
export function finalReports(reports: readonly FioReport[]): { report: FioReport; count: number }[] {
  const runs: { report: FioReport; count: number }[] = [];
  for (const report of reports) {
    const last = runs.at(-1);
    const cutInterim = last !== undefined && last.count > 1 && report.extent === 'cut' && !report.beginsRun;
    if (last && (cutInterim || continues(last.report, report, last.count > 1))) {
      last.report = { ...report, messages: `${last.report.messages}\n${report.messages}` };
      last.count++;
    } else runs.push({ report, count: 1 });
  }
  return runs;
}
