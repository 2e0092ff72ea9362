// fio's reports as tests: jobs that ran together are the streams of one.
import type { Generator } from '../../src/model/results/results.js';
import type { StreamResult } from '../../src/model/results/stream-result.js';
import type { Warning } from '../../src/model/results/warnings.js';
import { sumOf } from '../../src/model/sum.js';
import {
  amountOf,
  distinctNames,
  failedTest,
  groupBy,
  type ToolResult,
  type ToolTest,
} from '../tool-result.js';
import { entryStreams, nameOf, onlyVerifies, shortfall } from './entry-streams.js';
import { describeFioFailure, hasFailed } from './json-failure.js';
import { secondsOf } from './json-job.js';
import { totalOf } from './json-workload.js';
import { finalReports, type FioEntry, type FioReport } from './report.js';
import { concurrentSets, type Span } from './schedule.js';

/** Beside a percentile that leaves out submission. */
export function completionWarnings(streams: readonly StreamResult[], advice: string): Warning[] {
  const parts = streams.flatMap(({ read, write, trim, undivided }) => [read, write, trim, undivided]);
  return parts.some((part) => part?.latency?.completionOnly)
    ? [{ kind: 'completion-latency', detail: advice }]
    : [];
}

/** An entry echoes only its first job's options, so a later one's `wait_for` or `startdelay` is not seen. */
function mayHaveTakenTurns(entry: FioEntry): boolean {
  const { job_runtime = 0, elapsed = 0, options } = entry;
  const seconds = secondsOf(entry);
  const sumsSeveral =
    !onlyVerifies(entry, 'JSON') && job_runtime / 1000 / seconds > (amountOf(options?.numjobs) ?? 1) + 0.5;
  return sumsSeveral && elapsed - 1 > 1.9 * seconds;
}

function setWarnings(
  set: readonly Span<FioEntry>[],
  streams: readonly StreamResult[],
  { format, entries }: FioReport,
): Warning[] {
  const firstSeconds = set.reduce((first, { startSeconds }) => Math.min(first, startSeconds), Infinity);
  const staggerSeconds = set.reduce(
    (most, { startSeconds }) => Math.max(most, startSeconds - firstSeconds),
    0,
  );
  const longestSeconds = streams.reduce((most, { seconds }) => Math.max(most, seconds), 0);
  const notes = [
    streams.some(({ seconds }) => seconds - staggerSeconds < 0.9 * longestSeconds) &&
      'the jobs did not all run the whole time, and Total adds up their rates',
    format !== 'JSON' &&
      set.some(({ item }) => item.jobname !== set[0]!.item.jobname) &&
      `fio's ${format} output does not say when each job ran, so the jobs of a group are assumed to overlap`,
    entries.length === 1 &&
      mayHaveTakenTurns(entries[0]!) &&
      'the jobs that group_reporting sums may have run one after another, and fio adds up their rates',
    streams.some(({ undivided }) => undivided) &&
      'fio counted reads and writes together, so only Total is known',
  ];
  return [
    ...notes.flatMap((detail): Warning[] => (detail ? [{ kind: 'note', detail }] : [])),
    ...completionWarnings(streams, 'they leave out submission. Run fio with lat_percentiles=1'),
    ...(streams.some(({ workload }) => workload.direct === false) ? [{ kind: 'not-direct' } as const] : []),
  ];
}

function setTest(set: readonly Span<FioEntry>[], report: FioReport, generator: Generator): ToolTest {
  const entries = set.map(({ item }) => item);
  const failed = entries.find(hasFailed);
  if (failed) {
    const { cause, message, offsetBytes } = describeFioFailure(report.messages, failed);
    return failedTest(generator, cause, message, { stream: nameOf(failed), offsetBytes });
  }
  const [streams, warnings]: [StreamResult[], Warning[]] = [[], []];
  const byName = groupBy(entries, nameOf);
  for (const entry of entries) {
    const stream = nameOf(entry);
    const own = entryStreams(entry, byName.get(stream)!.length, report.format);
    if (own.length === 0) {
      const advice = report.format === 'terse' ? ' If it trimmed, run it with --terse-version=4.' : '';
      return failedTest(generator, 'incomplete', `fio's job ${stream} did no I/O.${advice}`);
    }
    if (onlyVerifies(entry, report.format))
      warnings.push({ kind: 'note', stream, detail: "fio's reads to verify the writes are left out" });
    const short = shortfall(entry, sumOf(own.map((each) => totalOf(each, 'bytes'))));
    if (short?.certain) return failedTest(generator, 'incomplete', `${short.detail}.`, { stream });
    if (short) {
      const detail = `${short.detail}: it reached the end of its file, or was stopped`;
      warnings.push({ kind: 'run-incomplete', stream, detail });
    }
    streams.push(...own);
  }
  const names = distinctNames(streams.map(({ name }) => name));
  return {
    status: 'complete',
    generator: { ...generator, backend: entries[0]!.options?.ioengine },
    streams: streams.map((stream, index) => ({ ...stream, name: names[index]! })),
    warnings: [...warnings, ...setWarnings(set, streams, report)],
  };
}

function runTests(report: FioReport, reportCount: number): ToolTest[] {
  const { entries, messages, extent } = report;
  const generator = { name: 'fio', version: report.version?.replace(/^fio-/, '') };
  const signal = /terminating on signal (\d+)/.exec(messages)?.[1];
  if (signal) return [failedTest(generator, 'incomplete', `fio was interrupted by signal ${signal}.`)];
  if (entries.length === 0 && /\berr(or)?=/.test(messages)) {
    const { cause, message, offsetBytes } = describeFioFailure(messages);
    return [failedTest(generator, cause, message, { offsetBytes })];
  }
  if (extent === 'cut')
    return [failedTest(generator, 'incomplete', "fio's output ends before its report does.")];
  if (entries.length === 0) return [failedTest(generator, 'incomplete', "fio's report holds no job.")];
  const { sets, doubtful } = concurrentSets(entries);
  const notes = [
    reportCount > 1 && `this is the last of the ${reportCount} reports of its run`,
    doubtful && 'some of these tests ran at the same time, and the report does not say which',
    extent === 'excerpt' && "this is an excerpt of fio's report, so jobs or directions may be missing",
  ].flatMap((detail): Warning[] => (detail ? [{ kind: 'note', detail }] : []));
  return sets.map((set) => {
    const test = setTest(set, report, generator);
    const name = [...new Set(set.map(({ item }) => item.jobname))].join(' + ');
    return { ...test, name, warnings: [...test.warnings, ...notes] };
  });
}

export function fioResult(reports: readonly FioReport[]): ToolResult {
  return { tests: finalReports(reports).flatMap(({ report, count }) => runTests(report, count)) };
}
