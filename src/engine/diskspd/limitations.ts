import type { Workload } from '../../model/workload/workload.js';
import type { EngineLimitations } from '../engine.js';
import { applicable, nativeOnlyRefusals, type Use } from '../external/limitations.js';
import { threadCount } from '../external/threads.js';
import { throttleBytesPerMs } from './targets.js';

/** Whether DiskSpd's whole numbers come within 2% of it. */
const survivesRounding = (value: number): boolean => Math.abs(Math.round(value) - value) <= 0.02 * value;

/** Windows's timer ticks this often, so a think time of ten ticks can be a tenth off. */
const TIMER_SECONDS = 0.016;

/** What `--io-generator-args` and `--cpus` add. */
interface Flags {
  extraArguments?: readonly string[];
  cpus?: readonly number[];
}

function flagRefusals(
  workload: Workload,
  { together = [workload] }: Use,
  { extraArguments = [], cpus }: Flags,
): string[] {
  const has = (flag: string): boolean => extraArguments.includes(flag);
  return applicable([
    has('-x') &&
      (workload.rateLimit ?? workload.think) &&
      'with -x, DiskSpd has neither rate limits nor think time',
    has('-n') && (cpus ?? workload.cpus) && 'with -n, DiskSpd pins no thread. Leave out -n, or the CPUs',
    has('-Zr') && workload.compressibility > 0 && 'with -Zr, DiskSpd writes only incompressible data',
    !cpus &&
      !workload.cpus &&
      together.some((other) => other.cpus) &&
      'DiskSpd pins all streams or none. Give every stream its cpus, or pass --cpus',
  ]);
}

export function diskSpdLimitations(
  workload: Workload,
  use: Use,
  version: string,
  flags: Flags = {},
): EngineLimitations {
  const { writePercentage, distribution, percentRandom = 100, think } = workload;
  const random = workload.accessPattern === 'random';
  const spreads =
    distribution && random
      ? [
          writePercentage < 100 ? distribution.read : distribution.write,
          writePercentage > 0 ? distribution.write : distribution.read,
        ]
      : [];
  const zones = spreads.flatMap((spread) => (spread.kind === 'zoned' ? spread.zones : []));
  const percentages = [writePercentage, percentRandom, ...zones.flatMap(Object.values<number>)];
  const partlyRandom = random && percentRandom > 0 && percentRandom < 100;
  const throttle = throttleBytesPerMs(workload);
  const refusals = applicable([
    workload.trimPercentage > 0 && 'DiskSpd cannot trim',
    workload.blockSizes && 'DiskSpd has one block size for each stream',
    workload.verify && 'DiskSpd cannot verify data',
    workload.dedupePercentage > 0 && 'DiskSpd cannot write a set share of duplicates',
    (workload.flushEveryWrites !== undefined || workload.flushAtEnd) && 'DiskSpd cannot flush',
    (workload.patternHex ?? workload.priority ?? workload.poll) &&
      'DiskSpd has no pattern, priority or polling of this kind',
    partlyRandom &&
      workload.alignmentBytes !== workload.blockSizeBytes &&
      "DiskSpd's sequential steps would be the alignment. With percentRandom, make it the block size",
    zones.at(-1)?.accessPercent === 0 &&
      'DiskSpd refuses zones that leave the last one no I/O. Use percentUsed instead',
    workload.ioLimitBytes !== undefined && 'DiskSpd ends only by time, not by ioSize',
    workload.rateLimit && workload.arrivals === 'poisson' && 'DiskSpd has no Poisson arrivals',
    spreads.some(({ kind }) => kind !== 'uniform' && kind !== 'zoned') &&
      'DiskSpd spreads offsets only uniformly or by zones',
    JSON.stringify(spreads[0]) !== JSON.stringify(spreads[1]) &&
      'DiskSpd has one distribution for reads and writes',
    (zones.length > 0 || partlyRandom) &&
      version.startsWith('2.0.') &&
      'zones and percentRandom need DiskSpd 2.1 or later',
    !percentages.every(Number.isInteger) && 'DiskSpd takes only whole percentages',
    workload.queueDepth % threadCount(workload) !== 0 &&
      'DiskSpd needs a depth that its threads share equally',
    throttle !== undefined &&
      !survivesRounding(throttle) &&
      'DiskSpd limits each thread in whole kB/s, too coarse for this rate',
    think && !survivesRounding(think.seconds * 1000) && 'DiskSpd thinks in whole milliseconds',
    think && throttle !== undefined && 'DiskSpd cannot have both a rate limit and think time',
  ]);
  const differences = applicable([
    think &&
      think.seconds < 10 * TIMER_SECONDS &&
      'DiskSpd thinks in steps of about 16 ms, so it may do far fewer I/Os',
    workload.invalidate && !workload.direct && 'DiskSpd does not drop the cache first',
    writePercentage > 0 &&
      !flags.extraArguments?.includes('-Zr') &&
      'DiskSpd writes slices of one 32 MiB buffer, which a drive could deduplicate',
    workload.placement !== undefined && 'DiskSpd cannot place writes',
  ]);
  return {
    refusals: [
      ...nativeOnlyRefusals('DiskSpd', workload, use),
      ...refusals,
      ...flagRefusals(workload, use, flags),
    ],
    differences,
  };
}
