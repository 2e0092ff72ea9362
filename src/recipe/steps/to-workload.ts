import type { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { Problems } from '../../model/problems.js';
import { sumOf } from '../../model/sum.js';
import { formatBlockSize, GIB } from '../../model/units.js';
import { withoutUndefined } from '../../model/without-undefined.js';
import { blockSizeSteps } from '../../model/workload/shape.js';
import {
  type Direction,
  directionPercent,
  DIRECTIONS,
  plainWorkload,
  type Workload,
} from '../../model/workload/workload.js';
import type { workloadOptions } from '../options/stream-options.js';

export type CheckedWorkload = Partial<z.output<typeof workloadOptions>>;

const REQUIRED = ['writePercentage', 'accessPattern', 'blockSize', 'queueDepth'] as const;

const MOST_BLOCK_BYTES = 4 * GIB;

function checkSizes(workload: Workload, problems: Problems): void {
  const { direct, trimPercentage, blockSizeBytes } = workload;
  // The page cache takes any size, at any offset.
  const unit = direct || trimPercentage > 0 ? BOUNDS.minBlockSizeBytes : 1;
  const odd = blockSizeSteps(workload).find((bytes) => bytes === 0 || bytes % unit !== 0);
  problems.demand(
    odd === undefined,
    `blockSize ${formatBlockSize(odd ?? 0)} is not a multiple of ${BOUNDS.minBlockSizeBytes} bytes. A bare number is bytes: write 4 KiB as '4K'.`,
  );
  problems.demand(
    blockSizeBytes <= MOST_BLOCK_BYTES,
    `blockSize ${formatBlockSize(blockSizeBytes)} is over the limit of ${formatBlockSize(MOST_BLOCK_BYTES)}. Lower it.`,
  );
  if (odd !== undefined) return;
  const { alignmentBytes: alignment, strideBytes: stride, startAlignmentBytes: offsetAlignment } = workload;
  const offset = workload.startBytes || undefined;
  for (const [name, bytes] of Object.entries({ alignment, stride, offset, offsetAlignment })) {
    problems.demand(
      bytes === undefined || (bytes > 0 && bytes % unit === 0),
      `${name} ${bytes} is not a multiple of ${BOUNDS.minBlockSizeBytes} bytes.`,
    );
  }
  const { lengthBytes, lengthPercent, ioLimitBytes, ioLimitPercent } = workload;
  const amounts = {
    size: lengthPercent === 0 ? 0 : lengthBytes,
    ioSize: ioLimitPercent === 0 ? 0 : ioLimitBytes,
  };
  for (const [name, bytes = Infinity] of Object.entries(amounts))
    problems.demand(bytes >= blockSizeBytes, `${name} ${bytes} is less than one block. Raise it.`);
}

/** An option that would have no effect is a mistake: the user believes that something is being tested. */
function checkCombination(workload: Workload, options: CheckedWorkload, problems: Problems): void {
  const { writePercentage, trimPercentage, threads = 1, queueDepth } = workload;
  const random = options.accessPattern === 'random';
  problems.demand(
    writePercentage + trimPercentage <= 100,
    `writePercentage ${writePercentage} and trimPercentage ${trimPercentage} add up to more than 100. Lower one.`,
  );
  problems.demand(
    threads <= queueDepth,
    `${threads} threads cannot share queueDepth ${queueDepth}, which is the total over all threads. Raise it, or use fewer.`,
  );
  problems.demand(random || !options.distribution, "distribution needs accessPattern 'random'.");
  problems.demand(
    random || !Object.values(options.percentRandom ?? {}).some(Boolean),
    "percentRandom needs accessPattern 'random'.",
  );
  problems.demand(
    workload.accessPattern === 'sequential' || !options.stride || workload.percentRandom !== undefined,
    "stride needs accessPattern 'sequential'. For random offsets, use alignment.",
  );
  problems.demand(
    workload.arrivals === 'even' || !!workload.rateLimit,
    "arrivals 'poisson' needs a rateLimit for its mean.",
  );
  problems.demand(!options.burst || !!options.thinkTime, 'burst needs a thinkTime between the bursts.');
  problems.demand(
    !options.pattern || (!options.compressibility && !options.dedupePercentage),
    'pattern fixes the data, so compressibility and dedupePercentage cannot. Remove one.',
  );
  problems.demand(!options.poll || workload.direct, 'poll needs direct I/O. Remove one.');
}

/** What the directions that occur have in common, or their mean where they differ. */
function seeking(options: CheckedWorkload): Partial<Workload> {
  const { percentRandom: given, writePercentage = 0, trimPercentage = 0 } = options;
  if (!given) return {};
  const weight = (name: Direction): number => directionPercent({ writePercentage, trimPercentage }, name);
  const [percent, other] = new Set(DIRECTIONS.filter((name) => weight(name) > 0).map((name) => given[name]));
  if (other !== undefined) {
    const mean = sumOf(DIRECTIONS, (name) => weight(name) * given[name]) / 100;
    return { percentRandom: mean, percentRandomByDirection: given, cursorPerDirection: true };
  }
  if (percent === 0) return { accessPattern: 'sequential' };
  return percent === 100 ? {} : { percentRandom: percent };
}

function extent({ share, offset, offsetAlignment, size, ioSize }: CheckedWorkload): Partial<Workload> {
  return {
    share,
    startBytes: offset?.bytes,
    startPercent: offset?.percent || undefined,
    startAlignmentBytes: offsetAlignment,
    lengthBytes: size?.bytes,
    lengthPercent: size?.percent === 100 ? undefined : size?.percent,
    // The runner, which knows the range, puts the bytes in place of Infinity.
    ioLimitBytes: ioSize && (ioSize.bytes ?? Infinity),
    ioLimitPercent: ioSize?.percent,
  };
}

export function toWorkload(options: CheckedWorkload): Workload {
  const missing = REQUIRED.filter((key) => options[key] === undefined);
  if (missing.length > 0) {
    throw new InputError(
      `${missing.join(', ')} ${missing.length > 1 ? 'are' : 'is'} missing. Add ${missing.length > 1 ? 'them' : 'it'}.`,
    );
  }
  const { blockSize, thinkTime } = options;
  const given: Partial<Workload> = {
    trimPercentage: options.trimPercentage,
    cursorPerDirection: options.cursorPerDirection || undefined,
    ...seeking(options),
    distribution: options.distribution,
    strideBytes: options.stride,
    alignmentBytes: options.alignment ?? Math.min(...blockSizeSteps(blockSize!)),
    threads: options.threads,
    cpus: options.cpus,
    direct: options.direct,
    writeThrough: options.writeThrough,
    compressibility: options.compressibility,
    dedupePercentage: options.dedupePercentage,
    patternHex: options.pattern,
    rateLimit: options.rateLimit,
    arrivals: options.arrivals,
    think: thinkTime === undefined ? undefined : { seconds: thinkTime, burstIos: options.burst ?? 1 },
    flushEveryWrites: options.flushEvery,
    verify: options.verify,
    placement: options.placement,
    ...extent(options),
    delaySeconds: options.delay || undefined,
    runSeconds: options.duration,
    flushAtEnd: options.flushAtEnd || undefined,
    invalidate: options.invalidate || undefined,
    priority: options.priority,
    poll: options.poll || undefined,
    passthrough: options.passthrough || undefined,
  };
  const workload = plainWorkload({
    writePercentage: options.writePercentage!,
    accessPattern: options.accessPattern!,
    ...blockSize!,
    queueDepth: options.queueDepth!,
    ...withoutUndefined(given),
  });
  const problems = new Problems();
  checkSizes(workload, problems);
  checkCombination(workload, options, problems);
  problems.raise();
  return workload;
}
