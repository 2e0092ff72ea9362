// SQLIO 1.5, and the sqlio2.exe that StorScore bundles, which adds mixes, decimals and percentiles.
import { PERCENTILES } from '../../src/model/results/columns.js';
import type { DirectionResult, Latency } from '../../src/model/results/stream-result.js';
import type { Warning } from '../../src/model/results/warnings.js';
import { KIB } from '../../src/model/units.js';
import type { Workload } from '../../src/model/workload/workload.js';
import { entropyFileCompressibility, firstErrorLine } from '../diskspd/time-span.js';
import { endedEarly, failedTest, numberIn, scaled, type ToolResult, type ToolTest } from '../tool-result.js';

const BANNER = /^(?=[ \t]*sqlio v?\d)/im;
const PERCENTILE_LABELS = [
  '50th',
  '90th',
  '95th',
  '99th',
  '99.9th',
  '4-nines',
  '5-nines',
  '6-nines',
  '7-nines',
  '8-nines',
];

export function isSqlioText(text: string): boolean {
  return /^\s*sqlio2?(\.exe)? -|^[ \t]*CUMULATIVE DATA:/im.test(text) || BANNER.test(text);
}

function readPercentOf(text: string): number | undefined {
  const stated = numberIn(text, /using a (\d+)\/\d+ read\/write ratio/) ?? numberIn(text, /\s-T(\d+)\s/);
  const verb = /threads? (reading|writing) for/.exec(text)?.[1];
  if (stated !== undefined) return stated <= 100 ? stated : undefined;
  return verb === undefined ? undefined : verb === 'reading' ? 100 : 0;
}

function workloadOf(text: string): Partial<Workload> {
  const readPercent = readPercentOf(text);
  const threads = numberIn(text, /(\d+) threads? (?:reading|writing)/) ?? numberIn(text, /\s-t(\d+)\s/);
  const perThread = numberIn(text, /with (\d+) outstanding/) ?? numberIn(text, /\s-o(\d+)\s/) ?? 1;
  const pattern = /(?:KB |\s-f)(random|sequential)/.exec(text)?.[1];
  return {
    writePercentage: readPercent === undefined ? undefined : 100 - readPercent,
    trimPercentage: 0,
    accessPattern: pattern as Workload['accessPattern'] | undefined,
    blockSizeBytes: scaled(numberIn(text, /using (\d+)KB/) ?? numberIn(text, /\s-b(\d+)\s/), KIB),
    queueDepth: scaled(threads, perThread),
    threads,
    compressibility: entropyFileCompressibility(text),
  };
}

/** `scope` is what follows `Min_Latency`. Whole milliseconds are rounded down, so a 0 says only "under 1 ms". */
function latencyOf(text: string, scope: string, ios: number): Latency {
  const ns = (name: string): number | undefined =>
    scaled(numberIn(text, new RegExp(`${name}_Latency${scope}\\(ms\\): *([\\d.]+)\\s`)), 1e6) || undefined;
  return { minNs: ns('Min'), maxNs: ns('Max'), sumNs: scaled(ns('Avg'), ios) };
}

/** A range such as `20 - 30` counts as its upper end, as in StorScore; an open one, `15000+`, has no value. */
function percentilesOf(text: string): Latency['percentiles'] {
  return PERCENTILE_LABELS.flatMap((label, index) => {
    const ms = numberIn(
      text,
      new RegExp(`^[ \\t]*${label} percentile\\(ms\\): *(?:\\d+ - )?([\\d.]+) *\\n`, 'm'),
    );
    return ms === undefined ? [] : [{ percent: Object.values(PERCENTILES)[index]!, ns: ms * 1e6 }];
  });
}

function parseRun(text: string): ToolTest {
  const generator = { name: 'sqlio', version: /^[ \t]*sqlio v?(\d[\w.]*)/im.exec(text)?.[1] };
  const workload = workloadOf(text);
  const { writePercentage, blockSizeBytes } = workload;
  const iops = numberIn(text, /^[ \t]*IOs\/sec: *(\d+\.\d\d)\s+MBs\/sec/m);
  const runSeconds = numberIn(text, /ing for (\d+) secs/) ?? numberIn(text, /\s-s(\d+)\s/) ?? 0;
  const plannedSeconds = runSeconds - (numberIn(text, /warm up period of (\d+)/) ?? 0);
  const ios = numberIn(text, /Total_IOs: *(\d+)\s/) ?? (iops ?? 0) * plannedSeconds;
  const latencyCutShort =
    text.includes('latency metrics') && !/Max_Latency( Overall)?\(ms\): *[\d.]+\s/.test(text);
  if (!iops || ios <= 0 || latencyCutShort || writePercentage === undefined || !blockSizeBytes) {
    const error = firstErrorLine(text);
    return error
      ? failedTest(generator, 'generator-failed', `SQLIO: ${error}`)
      : failedTest(generator, 'incomplete', 'The SQLIO output lacks its workload or its results.');
  }
  const seconds = ios / iops;
  if (endedEarly(seconds + 1, plannedSeconds))
    return failedTest(
      generator,
      'incomplete',
      `SQLIO stopped after ${seconds.toFixed(2)} of ${plannedSeconds} s.`,
    );

  const share = (percent: number): DirectionResult | undefined =>
    percent > 0 ? { ios: (ios * percent) / 100, bytes: (ios * percent * blockSizeBytes) / 100 } : undefined;
  const [read, write] = [share(100 - writePercentage), share(writePercentage)];
  const all = { ...latencyOf(text, '(?: Overall)?', ios), percentiles: percentilesOf(text) };
  const warnings: Warning[] = [];
  if (read && write)
    warnings.push({
      kind: 'note',
      detail: 'SQLIO counts reads and writes together; they are split here by its mix',
    });
  else (read ?? write)!.latency = all;
  if (text.includes('Avg_Latency(ms)'))
    warnings.push({ kind: 'note', detail: 'this SQLIO gives latency in whole milliseconds' });
  const statedLatency = read &&
    write && {
      all,
      read: latencyOf(text, ' of Reads', read.ios),
      write: latencyOf(text, ' of Writes', write.ios),
    };
  const name = /secs (?:from|to) files? (.+)/.exec(text)?.[1]?.trim() ?? 'sqlio';
  return {
    status: 'complete',
    generator,
    streams: [{ name, workload, seconds, read, write, statedLatency }],
    warnings,
  };
}

/** A batch file often appends many runs to one log: each is a test. */
export function parseSqlio(text: string): ToolResult {
  const runs = text.split(BANNER);
  // StorScore's command line stands before the first banner, and belongs to that run.
  if (runs.length > 1 && text.search(BANNER) > 0) runs.unshift(runs.splice(0, 2).join(''));
  return { tests: runs.map(parseRun) };
}
