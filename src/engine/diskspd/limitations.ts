import type { Workload } from '../../model/workload/workload.js';
import type { EngineLimitations } from '../engine.js';
import { applicable, traceRefusals, type Use } from '../external/limitations.js';
import { threadCount } from '../external/threads.js';
import { throttleBytesPerMs } from './targets.js';

/** Whether DiskSpd's whole numbers come within 2% of it. */
const survivesRounding = (value: number): boolean => Math.abs(Math.round(value) - value) <= 0.02 * value;

export function diskSpdLimitations(workload: Workload, use: Use, version: string): EngineLimitations {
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
    workload.flushEveryWrites !== undefined && 'DiskSpd cannot flush',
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
    writePercentage > 0 && 'DiskSpd writes slices of one 32 MiB buffer, which a drive could deduplicate',
    workload.placement !== undefined && 'DiskSpd cannot place writes',
  ]);
  return { refusals: [...traceRefusals('DiskSpd', use), ...refusals], differences };
}
