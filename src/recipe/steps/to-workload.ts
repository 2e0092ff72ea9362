import type { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { formatBlockSize } from '../../model/units.js';
import { withoutUndefined } from '../../model/without-undefined.js';
import { blockSizeSteps } from '../../model/workload/shape.js';
import { plainWorkload, type Workload } from '../../model/workload/workload.js';
import type { workloadOptions } from '../options/stream-options.js';

export type CheckedWorkload = Partial<z.output<typeof workloadOptions>>;

const REQUIRED = ['writePercentage', 'accessPattern', 'blockSize', 'queueDepth'] as const;

function demand(holds: boolean, message: string): void {
  if (!holds) throw new InputError(message);
}

function checkSizes(workload: Workload): void {
  for (const bytes of [...blockSizeSteps(workload), workload.blockSizeBytes]) {
    demand(
      bytes >= BOUNDS.minBlockSizeBytes && bytes <= BOUNDS.maxBlockSizeBytes && bytes % 512 === 0,
      `blockSize ${formatBlockSize(bytes)} is not a multiple of 512 bytes from 512 to 16M. A bare number is bytes: write 4 KiB as '4K'.`,
    );
  }
  const {
    alignmentBytes: alignment,
    strideBytes: stride,
    startBytes: offset,
    lengthBytes,
    ioLimitBytes,
  } = workload;
  for (const [name, bytes] of Object.entries({ alignment, stride, offset: offset || undefined })) {
    demand(
      bytes === undefined || (bytes > 0 && bytes % 512 === 0),
      `${name} ${bytes} is not a multiple of 512 bytes.`,
    );
  }
  for (const [name, bytes] of Object.entries({ size: lengthBytes, ioSize: ioLimitBytes })) {
    demand(
      (bytes ?? Infinity) >= workload.blockSizeBytes,
      `${name} ${bytes} is less than one block. Raise it.`,
    );
  }
}

/** An option that would have no effect is a mistake: the user believes that something is being tested. */
function checkCombination(workload: Workload, options: CheckedWorkload): void {
  const { writePercentage, trimPercentage, threads = 1, queueDepth } = workload;
  const random = options.accessPattern === 'random';
  demand(
    writePercentage + trimPercentage <= 100,
    `writePercentage ${writePercentage} and trimPercentage ${trimPercentage} add up to more than 100. Lower one.`,
  );
  demand(
    threads <= queueDepth,
    `${threads} threads cannot share queueDepth ${queueDepth}, which is the total over all threads. Raise it, or use fewer.`,
  );
  demand(random || !options.distribution, "distribution needs accessPattern 'random'.");
  demand(random || !options.percentRandom, "percentRandom needs accessPattern 'random'.");
  demand(
    !random || !options.stride || (options.percentRandom ?? 100) < 100,
    "stride needs accessPattern 'sequential'. For random offsets, use alignment.",
  );
  demand(
    workload.arrivals === 'even' || !!workload.rateLimit,
    "arrivals 'poisson' needs a rateLimit for its mean.",
  );
  demand(!options.burst || !!options.thinkTime, 'burst needs a thinkTime between the bursts.');
}

export function toWorkload(options: CheckedWorkload): Workload {
  const missing = REQUIRED.filter((key) => options[key] === undefined);
  demand(
    missing.length === 0,
    `${missing.join(', ')} ${missing.length > 1 ? 'are' : 'is'} missing. Add ${missing.length > 1 ? 'them' : 'it'}.`,
  );
  const { blockSize, percentRandom, thinkTime, ioSize } = options;
  const given: Partial<Workload> = {
    trimPercentage: options.trimPercentage,
    percentRandom: percentRandom === 0 || percentRandom === 100 ? undefined : percentRandom,
    distribution: options.distribution,
    strideBytes: options.stride,
    alignmentBytes: options.alignment ?? Math.min(...blockSizeSteps(blockSize!)),
    threads: options.threads,
    cpus: options.cpus,
    direct: options.direct,
    writeThrough: options.writeThrough,
    compressibility: options.compressibility,
    dedupePercentage: options.dedupePercentage,
    rateLimit: options.rateLimit,
    arrivals: options.arrivals,
    think: thinkTime === undefined ? undefined : { seconds: thinkTime, burstIos: options.burst ?? 1 },
    flushEveryWrites: options.flushEvery,
    verify: options.verify,
    placement: options.placement,
    startBytes: options.offset,
    lengthBytes: options.size,
    // The runner, which knows the range, puts its length in place of Infinity.
    ioLimitBytes: ioSize === 'range' ? Infinity : ioSize,
  };
  const workload = plainWorkload({
    writePercentage: options.writePercentage!,
    accessPattern: percentRandom === 0 ? 'sequential' : options.accessPattern!,
    ...blockSize!,
    queueDepth: options.queueDepth!,
    ...withoutUndefined(given),
  });
  checkSizes(workload);
  checkCombination(workload, options);
  return workload;
}
