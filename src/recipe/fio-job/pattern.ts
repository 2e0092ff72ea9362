// What a job's I/Os are: directions, sizes and offsets.
import { parseFioPercent } from '../../../parsers/fio/numbers.js';
import { InputError } from '../../model/errors.js';
import { sumOf } from '../../model/sum.js';
import { didYouMean } from '../../model/text/suggest.js';
import { formatBlockSize } from '../../model/units.js';
import { blockSizeSteps, meanBytes } from '../../model/workload/shape.js';
import { parseBlockSize, parseDistribution } from '../../model/workload/spelling.js';
import { type Direction, directionPercent, DIRECTIONS } from '../../model/workload/workload.js';
import type { WorkloadOptions } from '../options/stream-options.js';
import type { Job } from './job.js';

const KINDS = ['read', 'write', 'trim', 'rw', 'readwrite', 'randread', 'randwrite', 'randtrim', 'randrw'];

export interface Pattern {
  directions: Direction[];
  /** For each of the directions. */
  sizes: { smallestBytes: number; meanBytes: number }[];
  meanBytes: number;
  strideBytes: number | undefined;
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

/** As a recipe spells it: one value, or one for reads and one for writes. */
function joined(values: readonly (string | number)[]): string {
  return [...new Set(values)].join(',');
}

/** Sizes with no percentage share what the others leave. If there are none, fio gives that to the largest share. */
function completed(job: Job, parts: [size: string, percent: string][]): string {
  const percents = parts.map(([, percent]) => Number(percent));
  const left = 100 - sumOf(percents, (percent) => percent);
  if (left > 0 && parts.every(([, percent]) => percent !== '')) {
    const largest = percents.lastIndexOf(Math.max(...percents));
    job.warn('bssplit', `the percentages leave ${left}%, which goes to the largest share, as in fio.`);
    parts[largest]![1] = String(percents[largest]! + left);
  }
  return parts.map((part) => part.join('/')).join(':');
}

/** Published job files give a split or a range where fio reads one size, and stops. */
function sizeOf(job: Job, name: string, text: string): number {
  const first = /^(\d+[kmg]?)(?:\/\d+:|-\d+[kmg]$)/i.exec(text)?.[1];
  if (first) job.warn(name, `as in fio, "${text}" means ${first} alone.`);
  return job.parseSize(name, first ?? text);
}

function blockSizesOf(job: Job, directions: Direction[]): string[] {
  const spell = (name: string, text: string): string => formatBlockSize(sizeOf(job, name, text));
  const parsers: Record<string, (text: string) => string> = {
    bssplit: (text) =>
      completed(
        job,
        text
          .replace(/:$/, '')
          .split(':')
          .map((part) => {
            const [size = '', ...percent] = part.split('/');
            return [spell('bssplit', size), percent.join('/').replace(/\.$/, '')];
          }),
      ),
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
      if (blockSizeSteps(parseBlockSize(spelt)).includes(0)) throw new InputError('a block cannot be empty.');
      return spelt;
    }),
  );
  return directions.map((_, index) => splits![index] ?? ranges![index] ?? sizes![index] ?? '4K');
}

function distributionOf(job: Job): string | undefined {
  return job.read('random_distribution', (text) => {
    const spelt = text.replace(/^(normal|gauss)$/i, '$1:0');
    return DIRECTIONS.every((direction) => parseDistribution(spelt)[direction].kind === 'uniform')
      ? undefined
      : spelt;
  });
}

/** `run` is how many I/Os follow each seek, from `rw=randread:8`. */
function randomOptions(
  job: Job,
  directions: Direction[],
  fixedBytes: number | undefined,
  run = 1,
): Partial<WorkloadOptions> {
  const alignments = perDirection(job, 'blockalign', directions, (text) => sizeOf(job, 'blockalign', text));
  if (new Set(alignments).size > 1)
    job.refuse('blockalign', 'reads and writes cannot differ in this. Give one value.');
  const [alignment] = alignments;
  const [seeking, following] = ['percentage_random', 'percentage_sequential'].map((name) =>
    perDirection(job, name, directions, (text) => parseFioPercent(text)),
  );
  const percents = directions.map((_, index) => (seeking![index] ?? 100 - (following![index] ?? 0)) / run);
  const allSeek = percents.every((percent) => percent === 100);
  if (run > 1) job.warn('rw', `runs are ${run} I/Os long on average, not each.`);
  // By default fio touches every block once before it repeats any.
  const mapped = !job.flag('norandommap') || job.word('random_generator') === 'lfsr';
  const wholeBlocks = fixedBytes !== undefined && (alignment ?? fixedBytes) === fixedBytes && allSeek;
  return {
    alignment,
    percentRandom: allSeek ? undefined : joined(percents),
    distribution: distributionOf(job) ?? (mapped && wholeBlocks ? 'no-repeat' : undefined),
  };
}

/** Several files are one range here, which is the same unless sequential I/O takes them in turns. */
function checkFiles(job: Job, random: boolean): void {
  if ((job.number('nrfiles') ?? 1) <= 1) return;
  if (random || job.word('file_service_type') === 'sequential')
    job.warn('nrfiles', 'the files are one range here.');
  else
    job.refuse(
      'nrfiles',
      'a stream cannot take files in turns. Use numjobs, or file_service_type=sequential.',
    );
}

function modeOf(job: Job): { kind: string; modifier?: number } {
  const mode = job.read('rw', (text) => {
    const [kind = '', modifier] = text.toLowerCase().split(':');
    if (!KINDS.includes(kind))
      throw new InputError(
        `this is not supported. Use one of ${KINDS.join(', ')}.${didYouMean(kind, KINDS)}`,
      );
    if (modifier?.startsWith('-')) throw new InputError('I/O cannot go backwards. Give a forward gap.');
    return {
      kind,
      modifier: modifier === undefined ? undefined : job.parseSize('rw', modifier) || undefined,
    };
  });
  return mode ?? { kind: 'read' };
}

/** With `alone`, that one direction of a mixed job. */
export function patternOf(job: Job, alone?: Direction): Pattern {
  const { kind, modifier } = modeOf(job);
  const random = kind.startsWith('rand');
  const only = alone ?? DIRECTIONS.find((direction) => kind.replace(/^rand/, '') === direction);
  const mixedWrites = job.percent('rwmixwrite') ?? 100 - (job.percent('rwmixread') ?? 50);
  const mix = {
    writePercentage: only ? 100 * Number(only === 'write') : mixedWrites,
    trimPercentage: 100 * Number(only === 'trim'),
  };
  const directions = DIRECTIONS.filter((direction) => directionPercent(mix, direction) > 0);
  checkFiles(job, random);

  const spelt = blockSizesOf(job, directions);
  const sizes = spelt
    .map((text) => parseBlockSize(text))
    .map((blocks) => ({
      smallestBytes: Math.min(...blockSizeSteps(blocks)),
      meanBytes: meanBytes(blocks, 'read'),
    }));
  const blockSize = joined(spelt);
  const fixedBytes = /[-:,/]/.test(blockSize) ? undefined : sizes[0]!.smallestBytes;
  if (modifier && !random && fixedBytes === undefined) job.refuse('rw', 'a gap needs I/Os of one size.');
  const strideBytes = modifier && !random && fixedBytes ? fixedBytes + modifier : undefined;
  const seeks = random ? randomOptions(job, directions, fixedBytes, modifier) : undefined;
  return {
    directions,
    sizes,
    meanBytes: sumOf(
      [...directions.entries()],
      ([index, name]) => (sizes[index]!.meanBytes * directionPercent(mix, name)) / 100,
    ),
    strideBytes,
    options: {
      accessPattern: random ? 'random' : 'sequential',
      ...mix,
      blockSize,
      stride: strideBytes,
      cursorPerDirection: directions.length > 1 && (!seeks || seeks.percentRandom !== undefined),
      ...seeks,
    },
  };
}
