// The workload of a DiskSpd text result: from its "Input parameters", or else from its command line.
import { KIB } from '../../src/model/units.js';
import type { Workload } from '../../src/model/workload/workload.js';
import { amountOf, groupBy, numberIn, scaled } from '../tool-result.js';
import { entropyFileCompressibility, pooledDepth } from './time-span.js';

export interface SpanParameters {
  plannedSeconds?: number;
  workloads: Map<string, Partial<Workload>>;
}

/** `4096`, `4K` or `1.50KiB`. */
function bytesOf(text: string | undefined): number | undefined {
  const [, digits, prefix = ''] = /^(\d+(?:\.\d+)?)([KMGT])?(?:i?B)?$/i.exec(text ?? '') ?? [];
  return scaled(amountOf(digits), KIB ** (prefix ? 'KMGT'.indexOf(prefix.toUpperCase()) + 1 : 0));
}

function writePercentageOf(text: string): number | undefined {
  if (text.includes('performing read test')) return 0;
  if (text.includes('performing write test')) return 100;
  // Before 2.0.17 the ratio was printed the other way round.
  return numberIn(text, /read\/write ratio: \d+\/(\d+)/) ?? numberIn(text, /write\/read ratio: (\d+)/);
}

function rateLimitOf(text: string, threads: number): Workload['rateLimit'] {
  const [, digits, unit] = /rate-limited to (\d{1,12}) (IOPS|B\/ms)/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const perSecond = Number(digits) * threads;
  return unit === 'IOPS' ? { unit: 'ios', perSecond } : { unit: 'bytes', perSecond: perSecond * 1000 };
}

const OUTSTANDING = /outstanding I\/O operations(?: per thread)?: (\d+)/;

interface Pool {
  threads?: number;
  requestsPerThread?: number;
  targetCount: number;
}

function describedWorkload(text: string, commandLine: string, pool: Pool): Partial<Workload> {
  const threads = numberIn(text, /threads per file: (\d+)/) || pool.threads;
  const perThread = numberIn(text, OUTSTANDING);
  const [, pattern, step] = /using ([^\n(]*I\/O)[^\n]*?(?:alignment|stride): ([\w.]+)/.exec(text) ?? [];
  return {
    writePercentage: writePercentageOf(text),
    trimPercentage: 0,
    accessPattern: pattern === undefined ? undefined : pattern.includes('random') ? 'random' : 'sequential',
    percentRandom: numberIn(text, /\((\d+)% random\)/),
    blockSizeBytes: bytesOf(/block size: ([\w.]+)/.exec(text)?.[1]),
    alignmentBytes: bytesOf(step),
    queueDepth: threads ? pooledDepth({ ...pool, threads }, perThread, pool.targetCount) : undefined,
    threads,
    direct: /software (?:and hardware write )?cache disabled/.test(text),
    writeThrough: /writethrough on|hardware write cache disabled/.test(text),
    compressibility: text.includes('zeroing write buffers')
      ? 100
      : (entropyFileCompressibility(text) ?? entropyFileCompressibility(commandLine)),
    rateLimit: rateLimitOf(text, threads ?? 1),
  };
}

/** One entry per time span. Older versions give the size of a pool of threads (`-F`) only in the results. */
export function inputParameters(
  head: string,
  commandLine: string,
  threadCounts: readonly (number | undefined)[],
): SpanParameters[] {
  return head
    .split(/^[ \t]*timespan:/m)
    .slice(1)
    .map((span, index) => {
      const [own = '', ...targets] = span.split(/^[ \t]*path: '/m);
      const pool = {
        threads: threadCounts[index],
        requestsPerThread: numberIn(own, OUTSTANDING) ?? numberIn(commandLine, /\s[-/]O(\d+)/),
        targetCount: targets.length,
      };
      return {
        plannedSeconds: numberIn(span, /duration: (\d+)s/),
        // The tables sum targets that share a path, so no one workload describes them.
        workloads: new Map(
          [...groupBy(targets, (text) => /^(.*)'/.exec(text)?.[1] ?? '')].map(([path, [text, second]]) => [
            path,
            second ? {} : describedWorkload(text!, commandLine, pool),
          ]),
        ),
      };
    });
}

export function commandLineWorkload(commandLine: string): Partial<Workload> {
  const flag = (name: string): string | undefined =>
    new RegExp(`\\s[-/]${name}(\\d\\w*)?(?=\\s)`).exec(commandLine)?.[0].slice(name.length + 2);
  if (commandLine === '' || /\s[-/][XO]/.test(commandLine)) return {};
  const blockSizeBytes = bytesOf(flag('b') ?? '64K');
  const threads = amountOf(flag('t') ?? flag('F')) ?? 1;
  return {
    writePercentage: amountOf(flag('w')) ?? 0,
    trimPercentage: 0,
    accessPattern: (flag('r') ?? flag('rs')) === undefined ? 'sequential' : 'random',
    blockSizeBytes,
    alignmentBytes: bytesOf(flag('r') ?? flag('si') ?? flag('s')) ?? blockSizeBytes,
    queueDepth: threads * (amountOf(flag('o')) ?? 2),
    threads,
    compressibility: entropyFileCompressibility(commandLine),
  };
}
