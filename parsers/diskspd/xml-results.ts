import { InputError } from '../../src/model/errors.js';
import type { Generator } from '../../src/model/results/results.js';
import type { Series } from '../../src/model/results/series.js';
import { sumOf } from '../../src/model/sum.js';
import type { Workload } from '../../src/model/workload/workload.js';
import { amountOf, failedTest, groupBy, type ToolResult, type ToolTest } from '../tool-result.js';
import { numberAt, targetWorkload } from './target.js';
import {
  parseRuns,
  pooledDepth,
  type Counts,
  cutShort,
  diskSpdFailure,
  diskSpdTime,
  entropyFileCompressibility,
  type SpanTarget,
  spanTest,
  statedLatency,
} from './time-span.js';
import { elementsAt, parseXml, textAt, type XmlElement } from './xml-tree.js';

export function isDiskSpdXml(text: string): boolean {
  return /<Results>\s*<(System|Profile)>/.test(text);
}

function decimalAt(parent: XmlElement, path: string, fileName: string): number | undefined {
  const text = textAt(parent, path);
  const value = amountOf(text);
  if (text === undefined || value !== undefined) return value;
  throw new InputError(
    `${fileName}: <${path}> is "${text.slice(0, 40)}", not a number. Use DiskSpd's output unedited.`,
  );
}

/** With `-D`, each <Bucket> under <Iops> states a rate a second. */
function seriesOf(thread: XmlElement, direction: string, bytesPerIo: number): Series | undefined {
  const buckets = elementsAt(thread, 'Iops/Bucket');
  const intervalSeconds = (amountOf(buckets[0]?.attributes.get('samplemillisecond')) ?? 0) / 1000;
  const ios = buckets.map(({ attributes }) => (amountOf(attributes.get(direction)) ?? NaN) * intervalSeconds);
  if (intervalSeconds === 0 || ios.includes(NaN)) return undefined;
  return { intervalSeconds, ios, bytes: ios.map((count) => count * bytesPerIo) };
}

function countsOf(thread: XmlElement, direction: 'Read' | 'Write', fileName: string): Counts {
  const [ios, bytes] = ['Count', 'Bytes'].map((suffix) => numberAt(thread, direction + suffix, fileName));
  if (ios === undefined || bytes === undefined)
    throw new InputError(
      `${fileName}: a thread lacks its <${direction}Count> or <${direction}Bytes>. Use DiskSpd's output unedited.`,
    );
  return {
    ios,
    bytes,
    meanLatencyMs: decimalAt(thread, `Average${direction}LatencyMilliseconds`, fileName),
    series: ios > 0 ? seriesOf(thread, direction.toLowerCase(), bytes / ios) : undefined,
  };
}

/** A profile need not say how compressible its data was. */
function statedWorkload(
  target: XmlElement,
  plan: XmlElement | undefined,
  fileName: string,
): Partial<Workload> {
  const workload = targetWorkload(target, fileName);
  const [threads, requestsPerThread] = ['ThreadCount', 'RequestCount'].map((name) =>
    amountOf(textAt(plan, name)),
  );
  const [perTarget, targets] = [amountOf(textAt(target, 'RequestCount')), elementsAt(plan, 'Targets/Target')];
  const sourceFile = textAt(target, 'WriteBufferContent/RandomDataSource/FilePath');
  const unknownData =
    sourceFile === undefined
      ? !/^(zero|random)$/.test(textAt(target, 'WriteBufferContent/Pattern') ?? '')
      : entropyFileCompressibility(sourceFile) === undefined;
  return {
    ...workload,
    ...(unknownData && { compressibility: undefined }),
    ...(threads && {
      queueDepth: pooledDepth({ threads, requestsPerThread }, perTarget, targets.length),
      threads,
      rateLimit: undefined,
    }),
  };
}

function targetsOf(span: XmlElement, plan: XmlElement | undefined, fileName: string): SpanTarget[] {
  const pooled = (amountOf(textAt(plan, 'ThreadCount')) ?? 0) > 0;
  const planned = elementsAt(plan, 'Targets/Target').map((target) => ({
    path: textAt(target, 'Path') ?? '',
    workload: statedWorkload(target, plan, fileName),
  }));
  const threads = elementsAt(span, 'Thread/Target');
  const withCounts = (own: readonly XmlElement[]): Pick<SpanTarget, 'read' | 'write'> => ({
    read: own.map((thread) => countsOf(thread, 'Read', fileName)),
    write: own.map((thread) => countsOf(thread, 'Write', fileName)),
  });
  // Targets get their threads in order, which also tells apart two that are ranges of one path.
  if (!pooled && sumOf(planned.map(({ workload }) => workload.threads!)) === threads.length)
    return planned.map((target) => ({
      ...target,
      ...withCounts(threads.splice(0, target.workload.threads)),
    }));
  return [...groupBy(threads, (thread) => textAt(thread, 'Path') ?? '')].map(([path, own]) => ({
    path,
    workload: planned.find((target) => target.path === path)?.workload ?? {},
    ...withCounts(own),
  }));
}

function parseSpan(root: XmlElement, index: number, generator: Generator, fileName: string): ToolTest {
  const span = elementsAt(root, 'TimeSpan')[index];
  const plan = elementsAt(root, 'Profile/TimeSpans/TimeSpan')[index];
  const seconds = span && decimalAt(span, 'TestTimeSeconds', fileName);
  if (!span || seconds === undefined) return cutShort(generator);
  const rows = elementsAt(span, 'Latency/Bucket').flatMap((bucket) => {
    const [percent, read, write, all] = [
      'Percentile',
      'ReadMilliseconds',
      'WriteMilliseconds',
      'TotalMilliseconds',
    ].map((name) => decimalAt(bucket, name, fileName));
    return percent === undefined ? [] : [{ percent, read, write, all }];
  });
  return spanTest({
    generator,
    seconds,
    plannedSeconds: amountOf(textAt(plan, 'Duration')),
    startedAt: diskSpdTime(textAt(root, 'System/RunTime')),
    cpuPercent: amountOf(textAt(span, 'CpuUtilization/Average/UsagePercent')),
    targets: targetsOf(span, plan, fileName),
    latency: statedLatency(rows),
  });
}

function parseRun(text: string, fileName: string): ToolResult {
  const generator = { name: 'diskspd', version: /<Version>([\w.-]+)</.exec(text)?.[1] };
  const hostName = /<ComputerName>([^<]+)</.exec(text)?.[1];
  const failure = diskSpdFailure(text);
  if (failure) return { hostName, tests: [failedTest(generator, 'generator-failed', `DiskSpd: ${failure}`)] };
  const [start, end] = [text.indexOf('<Results>'), text.lastIndexOf('</Results>')];
  if (start < 0 || end < start) return { hostName, tests: [cutShort(generator)] };
  // DiskSpd does not escape paths.
  const document = text.slice(start, end).replace(/&(?!#?\w+;)/g, '&amp;');
  const root = parseXml(`${document}</Results>`, fileName);
  const count = Math.max(
    1,
    elementsAt(root, 'TimeSpan').length,
    elementsAt(root, 'Profile/TimeSpans/TimeSpan').length,
  );
  return {
    hostName,
    tests: Array.from({ length: count }, (_, index) => parseSpan(root, index, generator, fileName)),
  };
}

/** `diskspd -Rxml`, 2.0 to 2.3. Warnings and errors may stand before and after each document. */
export function parseDiskSpdXml(text: string, fileName: string): ToolResult {
  return parseRuns(text, (run) => parseRun(run, fileName), /<Results>/);
}
