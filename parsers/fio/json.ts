import type { Generator } from '../../src/model/results/results.js';
import type { StreamResult } from '../../src/model/results/stream-result.js';
import type { Warning } from '../../src/model/results/warnings.js';
import { parseSeconds, parseSize } from '../../src/model/units.js';
import {
  amountOf,
  distinctNames,
  endedEarly,
  failedTest,
  groupBy,
  type ToolResult,
  type ToolTest,
} from '../tool-result.js';
import { type FioJob, splitFioOutput } from './json-document.js';
import { describeFioFailure, hasFailed } from './json-failure.js';
import { jobFigures } from './json-job.js';
import { type FioOptions, isOn, optionValue, statedWorkload, totalOf } from './json-workload.js';

interface Context {
  fileName: string;
  generator: Generator;
  messages: string;
  /** Absent when this fio echoes no options. */
  optionsOf(job: FioJob): FioOptions | undefined;
}

const nameOf = ({ jobname, hostname }: FioJob): string => (hostname ? `${hostname}: ${jobname}` : jobname);

function streamOf(
  job: FioJob,
  namesakes: number,
  context: Context,
  warnings: Warning[],
): StreamResult | undefined {
  const options = context.optionsOf(job);
  const verifyPass =
    /^(rand)?write/.test(options?.rw ?? '') && Boolean(job.read?.io_bytes && job.write?.io_bytes);
  if (verifyPass)
    warnings.push({
      kind: 'note',
      stream: nameOf(job),
      detail: "fio's reads to verify the writes are left out",
    });
  const figures = jobFigures(verifyPass ? { ...job, read: undefined } : job, context.fileName);
  if (!figures) return undefined;
  const threads = Math.max(1, Math.round((amountOf(options?.numjobs) ?? 1) / namesakes));
  // Under group_reporting, one entry can sum unlike jobs and echo only the first. `job_runtime` sums all their times.
  const unlikeJobs = !verifyPass && (job.job_runtime ?? 0) / 1000 / figures.seconds > threads + 0.5;
  const meanBytes = totalOf(figures, 'bytes') / totalOf(figures, 'ios');
  return {
    name: nameOf(job),
    workload: options && !unlikeJobs ? statedWorkload(options, threads, meanBytes) : {},
    ...figures,
  };
}

/** How a job fell short of its plan. Some versions do not echo `time_based`, so it is not always certain. */
function shortfall(
  job: FioJob,
  stream: StreamResult,
  options: FioOptions = {},
): { certain: boolean; detail: string } | undefined {
  if (job.steadystate?.attained || options.number_ios !== undefined) return undefined;
  const plannedSeconds = optionValue(options.runtime, parseSeconds) || undefined;
  const plannedBytes = optionValue(options.io_size ?? options.size, parseSize);
  const timeBased = isOn(options.time_based) && plannedSeconds !== undefined;
  const shortOfTime = plannedSeconds !== undefined && endedEarly(stream.seconds, plannedSeconds);
  const shortOfBytes = plannedBytes !== undefined && totalOf(stream, 'bytes') < 0.95 * plannedBytes;
  if (plannedSeconds === undefined)
    return shortOfBytes
      ? { certain: false, detail: `fio moved ${totalOf(stream, 'bytes')} of ${plannedBytes} bytes` }
      : undefined;
  if (!shortOfTime || (!timeBased && plannedBytes !== undefined && !shortOfBytes)) return undefined;
  return { certain: timeBased, detail: `fio ran for ${stream.seconds} of ${plannedSeconds} s` };
}

function groupTest(jobs: readonly FioJob[], context: Context): ToolTest {
  const { generator, messages } = context;
  const failed = jobs.find(hasFailed);
  if (failed) {
    const { cause, message, offsetBytes } = describeFioFailure(messages, failed);
    return failedTest(generator, cause, message, { stream: nameOf(failed), offsetBytes });
  }
  const [streams, warnings]: [StreamResult[], Warning[]] = [[], []];
  const byName = groupBy(jobs, nameOf);
  for (const job of jobs) {
    const stream = streamOf(job, byName.get(nameOf(job))!.length, context, warnings);
    if (!stream) return failedTest(generator, 'incomplete', `fio's job ${nameOf(job)} did no I/O.`);
    const short = shortfall(job, stream, context.optionsOf(job));
    if (short?.certain)
      return failedTest(generator, 'incomplete', `${short.detail}.`, { stream: stream.name });
    if (short)
      warnings.push({
        kind: 'run-incomplete',
        stream: stream.name,
        detail: `${short.detail}: it reached the end of its file, or was stopped`,
      });
    streams.push(stream);
  }
  const longestSeconds = streams.reduce((longest, { seconds }) => Math.max(longest, seconds), 0);
  if (streams.some(({ seconds }) => seconds < 0.9 * longestSeconds))
    warnings.push({
      kind: 'note',
      detail: 'the jobs ran for different times, and Total adds up their rates',
    });
  if (streams.some(({ workload }) => workload.direct === false)) warnings.push({ kind: 'not-direct' });
  const names = distinctNames(streams.map(({ name }) => name));
  return {
    status: 'complete',
    generator: { ...generator, backend: context.optionsOf(jobs[0]!)?.ioengine },
    streams: streams.map((stream, index) => ({ ...stream, name: names[index]! })),
    warnings,
  };
}

/** `stonewall` and `new_group` both begin a reporting group, but only the first waits for the jobs before it. */
function concurrentGroups(jobs: readonly FioJob[], context: Context): FioJob[][] {
  const groups: FioJob[][] = [];
  for (const group of groupBy(jobs, ({ groupid }) => groupid).values()) {
    const options = context.optionsOf(group[0]!);
    const alongside = isOn(options?.new_group) && !isOn(options?.stonewall) ? groups.pop() : undefined;
    groups.push([...(alongside ?? []), ...group]);
  }
  return groups;
}

/** fio's JSON and JSON+, 2.x and 3.x. Jobs that ran together are the streams of one test. */
export function parseFioJson(text: string, fileName: string): ToolResult {
  const { document, reportCount, messages } = splitFioOutput(text, fileName);
  const generator = { name: 'fio', version: document?.['fio version'].replace(/^fio-/, '') };
  const incomplete = (message: string): ToolResult => ({
    tests: [failedTest(generator, 'incomplete', message)],
  });
  if (!document) return incomplete("fio's output ends before its report does.");
  const signal = /terminating on signal (\d+)/.exec(messages)?.[1];
  if (signal) return incomplete(`fio was interrupted by signal ${signal}.`);
  const jobs =
    document.jobs ?? document.client_stats?.filter(({ jobname }) => jobname !== 'All clients') ?? [];
  if (jobs.length === 0) return incomplete("fio's report holds no job.");

  const globalOptions = document['global options'];
  const optionsOf = (job: FioJob): FioOptions | undefined =>
    (globalOptions ?? job['job options']) && { ...globalOptions, ...job['job options'] };
  const context = { fileName, generator, messages, optionsOf };
  const tests = concurrentGroups(jobs, context).map((group) => {
    const test = groupTest(group, context);
    if (reportCount > 1)
      test.warnings.push({ kind: 'note', detail: `this is the last of ${reportCount} reports in the file` });
    return { ...test, name: [...new Set(group.map(({ jobname }) => jobname))].join(' + ') };
  });
  return { tests };
}
