// What the options that fio echoes in its report say of a job's workload.
import { InputError } from '../../src/model/errors.js';
import type { StreamResult } from '../../src/model/results/stream-result.js';
import { sumOf } from '../../src/model/sum.js';
import { parseBlockSize } from '../../src/model/workload/spelling.js';
import { DIRECTIONS, type Workload } from '../../src/model/workload/workload.js';
import { amountOf } from '../tool-result.js';
import { parseFioSize } from './numbers.js';

export type FioOptions = Partial<Record<string, string>>;

/** fio accepts spellings, such as arithmetic and `100z`, that we need not: those values stay unknown. */
export function optionValue<T>(text: string | undefined, parse: (text: string) => T): T | undefined {
  try {
    return text === undefined ? undefined : parse(text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** An option written without a value is on. */
export const isOn = (value: string | undefined): boolean => value !== undefined && value !== '0';

export function totalOf(
  stream: Pick<StreamResult, 'read' | 'write' | 'trim' | 'undivided'>,
  key: 'ios' | 'bytes',
): number {
  return sumOf([...DIRECTIONS, 'undivided' as const].map((direction) => stream[direction]?.[key] ?? 0));
}

function mixOf(
  mode: string,
  options: FioOptions,
): Pick<Partial<Workload>, 'writePercentage' | 'trimPercentage'> {
  const mixedWrites = amountOf(options.rwmixwrite) ?? 100 - (amountOf(options.rwmixread) ?? 50);
  const shares = new Map([
    ['read', [0, 0]],
    ['write', [100, 0]],
    ['trim', [0, 100]],
    ['trimwrite', [50, 50]],
    ['rw', [mixedWrites, 0]],
    ['readwrite', [mixedWrites, 0]],
  ]);
  const [writePercentage, trimPercentage] = shares.get(mode.replace(/^rand/, '')) ?? [];
  return { writePercentage, trimPercentage };
}

/** A limit holds for each direction of each thread. Only a job with one direction is given its limit here. */
function rateLimitOf(mode: string, options: FioOptions, threads: number): Workload['rateLimit'] {
  const position = DIRECTIONS.findIndex((direction) => direction === mode.replace(/^rand/, ''));
  const limitOf = (list: string | undefined): number | undefined => {
    const values = list?.split(',') ?? [];
    return optionValue(values[Math.min(position, values.length - 1)], (text) => parseFioSize(text, 1024));
  };
  const [ios, bytes] = [limitOf(options.rate_iops), limitOf(options.rate)];
  if (ios) return { unit: 'ios', perSecond: ios * threads };
  return bytes ? { unit: 'bytes', perSecond: bytes * threads } : undefined;
}

export const modeOf = (options: FioOptions): string =>
  (options.rw ?? options.readwrite ?? 'read').split(':')[0]!;

export function statedWorkload(options: FioOptions, threads: number, meanBytes: number): Partial<Workload> {
  const mode = modeOf(options);
  const sizes = optionValue(
    options.bssplit ?? options.bsrange?.replaceAll(':', '-') ?? options.bs ?? '4k',
    parseBlockSize,
  );
  // In fio `4KiB` can mean 4000 bytes, so a size counts only if the I/O bears it out.
  const borneOut =
    sizes && (sizes.blockSizes !== undefined || Math.abs(meanBytes / sizes.blockSizeBytes - 1) < 0.02);
  const synchronous = /^(p?v?sync2?|mmap)$/.test(options.ioengine ?? 'psync');
  return {
    ...mixOf(mode, options),
    ...(borneOut && sizes),
    accessPattern: mode.startsWith('rand') ? 'random' : 'sequential',
    queueDepth: threads * (synchronous ? 1 : (amountOf(options.iodepth) ?? 1)),
    threads,
    direct: options.direct === undefined ? options.buffered === '0' : isOn(options.direct),
    rateLimit: rateLimitOf(mode, options, threads),
    compressibility: amountOf(options.buffer_compress_percentage),
  };
}
