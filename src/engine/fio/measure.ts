import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { FioJob } from '../../../parsers/fio/json-document.js';
import { jobFigures } from '../../../parsers/fio/json-job.js';
import { totalOf } from '../../../parsers/fio/json-workload.js';
import { seriesOf, sumBySecond } from '../../../parsers/fio/log-test.js';
import { type FioLog, parseFioLog } from '../../../parsers/fio/log.js';
import { endedEarly } from '../../../parsers/tool-result.js';
import { InputError, IoFault } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { StreamResult } from '../../model/results/stream-result.js';
import { DIRECTIONS } from '../../model/workload/workload.js';
import { readText } from '../../system/read-text.js';
import type { Job } from '../engine.js';
import type { Invocation } from '../external/external-load.js';
import { fioThreads, LOG_STEM } from './job-file.js';
import { sizeRange } from './workload-options.js';

/** A read through the page cache now and then comes in two parts, and counts twice. */
const LEAST_WHOLE_SHARE = 0.99;

/** fio numbers its logs by thread, from 1. A run shorter than a second leaves them empty. */
function threadLogs(
  workDirectory: string,
  kind: 'bw' | 'iops',
  first: number,
  count: number,
): FioLog[] | undefined {
  try {
    return Array.from({ length: count }, (_, index) => {
      const file = join(workDirectory, `${LOG_STEM}_${kind}.${first + index}.log`);
      return parseFioLog(existsSync(file) ? readText(file, BOUNDS.resultFileBytes).text : '', file, kind);
    });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function addSeries(stream: StreamResult, firstThread: number, { jobs, workDirectory }: Invocation): void {
  const [ios, bytes] = (['iops', 'bw'] as const).map((kind) =>
    threadLogs(workDirectory, kind, firstThread, stream.threads!),
  );
  if (!ios || !bytes) return;
  for (const direction of DIRECTIONS) {
    const result = stream[direction];
    const counts = ios.map((log) => log.directions[direction]?.ios);
    const amounts = bytes.map((log) => log.directions[direction]?.bytes);
    // fio may end before it logs the last second.
    const length = Math.min(
      Math.floor(stream.seconds),
      ...[...counts, ...amounts].map((values) => values?.length ?? Infinity),
    );
    if (result)
      result.series = seriesOf(sumBySecond(counts, length), sumBySecond(amounts, length), jobs.length);
  }
}

/** fio counts a read beyond the end of a shrunk target as an I/O like any other, and reports no error. */
function checkWholeReads({ name, workload }: Job, read: StreamResult['read']): void {
  const { blockSizes, blockSizeBytes, queueDepth } = workload;
  const leastBytes = blockSizes ? sizeRange(blockSizes.read)[0] : blockSizeBytes;
  if (!read || read.bytes >= (read.ios - queueDepth) * leastBytes * LEAST_WHOLE_SHARE) return;
  throw new IoFault(
    `fio's ${read.ios} reads for ${name} gave only ${read.bytes} bytes. Check the target's size.`,
    {
      cause: 'short-io',
      stream: name,
    },
  );
}

/** fio's entries as streams. One that did nothing, or stopped short unasked, fails the test. */
export function measuredStreams(
  entries: readonly FioJob[],
  invocation: Invocation,
  ioengine: string,
  stoppedByUs: boolean,
): StreamResult[] {
  let firstThread = 1;
  return invocation.jobs.map((job, index) => {
    const { name, workload } = job;
    const entry = entries[index]!;
    const figures = jobFigures(entry);
    const incomplete = (what: string): IoFault =>
      new IoFault(`fio ${what} for ${name}.`, { cause: 'incomplete', stream: name });
    if (!figures) throw incomplete('completed no I/O');
    checkWholeReads(job, figures.read);
    const threads = fioThreads(workload, ioengine);
    const reachedLimit =
      totalOf(figures, 'bytes') + threads * workload.blockSizeBytes > (workload.ioLimitBytes ?? Infinity);
    if (!stoppedByUs && !reachedLimit && endedEarly(figures.seconds, invocation.seconds))
      throw incomplete(`stopped after ${figures.seconds} s and ${totalOf(figures, 'bytes')} bytes`);
    // fio gives the mean of the threads, which the busiest is at least.
    const busiestThreadCpu = Math.min(1, ((entry.usr_cpu ?? 0) + (entry.sys_cpu ?? 0)) / 100);
    const stream = { name, workload, ...figures, threads, busiestThreadCpu };
    addSeries(stream, firstThread, invocation);
    firstThread += threads;
    return stream;
  });
}
