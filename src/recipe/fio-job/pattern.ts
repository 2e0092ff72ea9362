// What a job's I/Os are: directions, sizes and offsets.
import { parseFioPercent } from '../../../parsers/fio/numbers.js';
import { InputError } from '../../model/errors.js';
import { didYouMean } from '../../model/text/suggest.js';
import { formatBlockSize } from '../../model/units.js';
import { parseBlockSize, parseDistribution } from '../../model/workload/spelling.js';
import { type Direction, DIRECTIONS } from '../../model/workload/workload.js';
import type { WorkloadOptions } from '../options/stream-options.js';
import type { Job } from './job.js';

const KINDS = ['read', 'write', 'trim', 'rw', 'readwrite', 'randread', 'randwrite', 'randtrim', 'randrw'];

export interface Pattern {
  directions: Direction[];
  /** Where every I/O has one size. */
  fixedBytes: number | undefined;
  options: Omit<WorkloadOptions, 'queueDepth'>;
}

/** `a,b,c` is for reads, writes and trims. The last part covers the rest, and an empty part is the default. */
export function perDirection<T>(
  job: Job,
  name: string,
  directions: readonly Direction[],
  parse: (text: string) => T,
): (T | undefined)[] {
  const values = job.read(name, (text) => {
    const [read = '', write = read, trim = write, extra] = text.split(',').map((part) => part.trim());
    if (extra !== undefined || text === '') throw new InputError('give one value, or read,write,trim.');
    // `1,5m` from a decimal comma would be 1 for reads and 5m for writes.
    if (/^\d{1,2},\d+\s*[a-z]+$/i.test(text))
      throw new InputError('a comma parts reads from writes. Write a decimal with a point.');
    const parts = { read, write, trim };
    return directions.map((direction) => (parts[direction] === '' ? undefined : parse(parts[direction])));
  });
  return values ?? directions.map(() => undefined);
}

function forAllDirections<T>(
  job: Job,
  name: string,
  directions: Direction[],
  parse: (text: string) => T,
): T | undefined {
  const values = perDirection(job, name, directions, parse);
  if (new Set(values).size > 1)
    throw job.refusal(name, 'reads and writes cannot differ in this. Give one value.');
  return values[0];
}

function blockSizeOf(job: Job, directions: Direction[]): string {
  const spell = (name: string, text: string): string => formatBlockSize(job.parseSize(name, text));
  const parsers: Record<string, (text: string) => string> = {
    bssplit: (text) => text.replace(/(?<=^|:)[^:/]+/g, (size) => spell('bssplit', size)),
    bsrange: (text) =>
      text
        .split(/[-:]/)
        .map((size) => spell('bsrange', size))
        .join('-'),
    bs: (text) => spell('bs', text),
  };
  const [splits, ranges, sizes] = Object.entries(parsers).map(([name, parse]) =>
    perDirection(job, name, directions, (text) => {
      const spelt = parse(text);
      parseBlockSize(spelt);
      return spelt;
    }),
  );
  return [
    ...new Set(directions.map((_, index) => splits![index] ?? ranges![index] ?? sizes![index] ?? '4K')),
  ].join(',');
}

function randomOptions(
  job: Job,
  directions: Direction[],
  fixedBytes: number | undefined,
): Partial<WorkloadOptions> {
  const alignment = forAllDirections(job, 'blockalign', directions, (text) =>
    job.parseSize('blockalign', text),
  );
  const sequential = forAllDirections(job, 'percentage_sequential', directions, parseFioPercent);
  const percentRandom =
    forAllDirections(job, 'percentage_random', directions, parseFioPercent) ?? 100 - (sequential ?? 0);
  const skew = job.read('random_distribution', (text) => {
    const spelt = text.replace(/^(normal|gauss)$/i, '$1:0');
    return DIRECTIONS.every((direction) => parseDistribution(spelt)[direction].kind === 'uniform')
      ? undefined
      : spelt;
  });
  // By default fio touches every block once before it repeats any.
  const mapped = !job.flag('norandommap') || job.word('random_generator') === 'lfsr';
  const wholeBlocks =
    fixedBytes !== undefined && (alignment ?? fixedBytes) === fixedBytes && percentRandom === 100;
  return {
    alignment,
    percentRandom: percentRandom === 100 ? undefined : percentRandom,
    distribution: skew ?? (mapped && wholeBlocks ? 'no-repeat' : undefined),
  };
}

export function patternOf(job: Job): Pattern {
  const [kind = '', modifier] = (job.word('rw') ?? 'read').split(':');
  if (!KINDS.includes(kind))
    throw job.refusal(
      'rw',
      `this is not supported. Use one of ${KINDS.join(', ')}.${didYouMean(kind, KINDS)}`,
    );
  const random = kind.startsWith('rand');
  const only = DIRECTIONS.find((direction) => kind.replace(/^rand/, '') === direction);
  const mixedWrites = job.percent('rwmixwrite') ?? 100 - (job.percent('rwmixread') ?? 50);
  const writePercentage = only ? 100 * Number(only === 'write') : mixedWrites;
  const directions = only
    ? [only]
    : (['read', 'write'] as const).filter(
        (direction) => writePercentage !== (direction === 'read' ? 100 : 0),
      );

  const blockSize = blockSizeOf(job, directions);
  const fixedBytes = /[-:,/]/.test(blockSize) ? undefined : parseBlockSize(blockSize).blockSizeBytes;
  if (modifier !== undefined && (random || fixedBytes === undefined || modifier.startsWith('-')))
    throw job.refusal(
      'rw',
      'a value after the colon is supported only as a forward gap between sequential I/Os of one size.',
    );
  return {
    directions,
    fixedBytes,
    options: {
      accessPattern: random ? 'random' : 'sequential',
      writePercentage,
      trimPercentage: only === 'trim' ? 100 : undefined,
      blockSize,
      stride: modifier && job.read('rw', () => fixedBytes! + job.parseSize('rw', modifier)),
      ...(random && randomOptions(job, directions, fixedBytes)),
    },
  };
}
