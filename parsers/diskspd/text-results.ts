import { InputError } from '../../src/model/errors.js';
import type { StatedLatency } from '../../src/model/results/stream-result.js';
import { sumOf } from '../../src/model/sum.js';
import { amountOf, failedTest, groupBy, numberIn, type ToolResult, type ToolTest } from '../tool-result.js';
import { commandLineWorkload, inputParameters, type SpanParameters } from './text-workload.js';
import {
  parseRuns,
  type Counts,
  cutShort,
  diskSpdFailure,
  diskSpdTime,
  firstErrorLine,
  type SpanTarget,
  spanTest,
  statedLatency,
} from './time-span.js';

const GENERATOR = { name: 'diskspd' };

interface IoTable {
  rows: (Counts & { path: string })[];
  total: Counts & { iops: number };
}

export function isDiskSpdText(text: string): boolean {
  // StorScore puts the command on the first line, and nothing more if DiskSpd never started.
  const command = /^\s*(Command Line: .*)?diskspd(\.exe)?"? -/i;
  return /^[ \t]*(Input parameters:|Results for timespan \d+:)/m.test(text) || command.test(text);
}

/** The lines that follow `start`, without blanks and rules, up to the first that `isLast` accepts. */
function linesUntil(text: string, start: number, isLast: (line: string) => boolean): string[] | undefined {
  const lines: string[] = [];
  for (let from = start, to; from < text.length; from = to + 1) {
    to = text.indexOf('\n', from);
    if (to < 0) to = text.length;
    const line = text.slice(from, to).trim();
    if (line !== '' && !line.startsWith('--')) lines.push(line);
    if (isLast(line)) return lines;
  }
  return undefined;
}

function ioTable(text: string, title: string, fileName: string): IoTable | undefined {
  const start = text.search(new RegExp(`^[ \\t]*${title} IO[ \\t]*$`, 'm'));
  const [, header, ...lines] =
    (start >= 0 && linesUntil(text, start, (line) => line.startsWith('total:'))) || [];
  if (header === undefined || lines.length < 2) return undefined;
  const columns = header.split('|').map((name) => name.trim());
  const latencyColumn = columns.indexOf('AvgLat');
  const totalCells = lines.pop()!.replace('total:', '|').split('|');
  if (totalCells.length < columns.length - 1) return undefined;
  const number = (cells: string[], column: number): number => {
    const value = amountOf(cells[column]);
    if (value !== undefined) return value;
    const found = `"${cells[column]?.trim() ?? ''}" under ${columns[column]} in the ${title} IO table`;
    throw new InputError(`${fileName} has ${found}, which is not a number. Use DiskSpd's output unedited.`);
  };
  const counts = (cells: string[]): Counts => ({
    bytes: number(cells, 1),
    ios: number(cells, 2),
    meanLatencyMs: latencyColumn < 0 || number(cells, 2) === 0 ? undefined : number(cells, latencyColumn),
  });
  const rows = lines.map((line) => {
    const cells = line.split('|');
    const file = cells.at(-1)!.trim();
    return { ...counts(cells), path: file.endsWith('B)') ? file.slice(0, file.lastIndexOf(' (')) : file };
  });
  return { rows, total: { ...counts(totalCells), iops: number(totalCells, 4) } };
}

function percentOf(label: string): number | undefined {
  if (label === 'min' || label === 'max') return label === 'min' ? 0 : 100;
  if (/^\d-nines$/.test(label)) return Number((100 - 10 ** (2 - Number(label[0]))).toFixed(9));
  return /^\d\dth$/.test(label) ? Number(label.slice(0, 2)) : undefined;
}

/** The whole tables by target; the one for all targets is under ''. */
function latencyTables(text: string, paths: ReadonlySet<string>): Map<string, StatedLatency> {
  const tables = new Map<string, StatedLatency>();
  const parts = text.split('%-ile');
  for (let index = 1; index < parts.length; index++) {
    const before = parts[index - 1]!.trimEnd();
    const heading = before
      .slice(before.lastIndexOf('\n') + 1)
      .trim()
      .replace(/^Latency distribution: /, '');
    const lines = linesUntil(parts[index]!, 0, (line) => line.startsWith('max'));
    if (!lines || !/\|\s*\d+\.\d{3}$/.test(lines.at(-1)!)) continue;
    const rows = lines.flatMap((line) => {
      const [label = '', read, write, all] = line.split('|');
      const percent = percentOf(label.trim());
      if (percent === undefined) return [];
      return [{ percent, read: amountOf(read), write: amountOf(write), all: amountOf(all) }];
    });
    tables.set(paths.has(heading) ? heading : '', statedLatency(rows));
  }
  return tables;
}

/** The time is printed to 0.01 s, which is 0.5% of a short test; the I/Os over their rate give it more finely. */
function exactSeconds(stated: number, { ios, iops }: IoTable['total'], fileName: string): number {
  if (iops <= stated) return stated;
  if (Math.abs(ios / iops - stated) <= 0.01 + stated / 100) return ios / iops;
  throw new InputError(
    `${fileName} contradicts itself: ${ios} I/Os in ${stated} s are not ${iops} a second. Use DiskSpd's output unedited.`,
  );
}

interface SpanContext {
  fileName: string;
  commandLine: string;
  startedAt?: string;
  parameters?: SpanParameters;
}

function parseSpan(text: string, { fileName, commandLine, startedAt, parameters }: SpanContext): ToolTest {
  const seconds = amountOf(/actual test time:\s*([\d.]+)s/.exec(text)?.[1]);
  const [all, read, write] = ['Total', 'Read', 'Write'].map((title) => ioTable(text, title, fileName));
  if (seconds === undefined || !all || !read || !write) return cutShort(GENERATOR);
  const paths = new Set(all.rows.map(({ path }) => path));
  const latencies = latencyTables(text, paths);
  if (all.total.meanLatencyMs !== undefined && !latencies.has('')) return cutShort(GENERATOR);

  const [reads, writes] = [read, write].map(({ rows, total }) =>
    paths.size === 1 ? new Map([[all.rows[0]!.path, [total]]]) : groupBy(rows, ({ path }) => path),
  );
  const targets = [...paths].map((path): SpanTarget => ({
    path,
    workload: parameters?.workloads.get(path) ?? commandLineWorkload(commandLine),
    read: reads!.get(path) ?? [],
    write: writes!.get(path) ?? [],
    latency: latencies.get(path),
  }));
  const counted = targets.flatMap((target) => [...target.read, ...target.write]);
  for (const key of ['ios', 'bytes'] as const) {
    if (sumOf(counted.map((counts) => counts[key])) === all.total[key]) continue;
    throw new InputError(
      `${fileName} contradicts itself: its reads and writes do not add up to its total. Use DiskSpd's output unedited.`,
    );
  }
  return spanTest({
    generator: GENERATOR,
    seconds: exactSeconds(seconds, all.total, fileName),
    plannedSeconds: parameters?.plannedSeconds ?? amountOf(/\s-d(\d+)\s/.exec(commandLine)?.[1]),
    startedAt,
    cpuPercent: amountOf(/avg\.\|\s*([\d.]+)%/.exec(text)?.[1]),
    targets,
    latency: latencies.get(''),
  });
}

function parseRun(text: string, fileName: string): ToolResult {
  const [head = '', ...spans] = text.split(/^[ \t]*Results for timespan \d+:/m);
  const hostName = /computer name: (.+)/.exec(head)?.[1]?.trim();
  const failure = diskSpdFailure(text) ?? (spans.length === 0 ? firstErrorLine(head) : undefined);
  if (failure) return { hostName, tests: [failedTest(GENERATOR, 'generator-failed', `DiskSpd: ${failure}`)] };

  const commandLine = /^Command Line: (.*)/m.exec(head)?.[1] ?? '';
  const startedAt = diskSpdTime(/start time: (.*)/.exec(head)?.[1]);
  const parameters = inputParameters(
    head,
    commandLine,
    spans.map((span) => numberIn(span, /thread count:\s*(\d+)/)),
  );
  const tests = Array.from({ length: Math.max(1, spans.length, parameters.length) }, (_, index) =>
    parseSpan(spans[index] ?? '', { fileName, commandLine, startedAt, parameters: parameters[index] }),
  );
  return { hostName, tests };
}

/** `diskspd -Rtext`, 2.0 to 2.3: a test for each time span, and a stream for each target. */
export function parseDiskSpdText(text: string, fileName: string): ToolResult {
  return parseRuns(text, (run) => parseRun(run, fileName), /Input parameters:/, /^[ \t]*Command Line:/);
}
