import type { Workload } from '../../model/workload/workload.js';
import type { EngineLimitations } from '../engine.js';
import { applicable, nativeOnlyRefusals, type Use } from '../external/limitations.js';
import { activeDirections, coversEvenly, limitIops, spellDistribution } from './workload-options.js';

function percentagesOf({
  writePercentage,
  percentRandom,
  compressibility,
  dedupePercentage,
  blockSizes,
  distribution,
}: Workload): number[] {
  return [
    ...[writePercentage, percentRandom ?? 0, compressibility, dedupePercentage],
    ...Object.values(blockSizes ?? {}).flatMap((mix) =>
      mix.kind === 'split' ? mix.sizes.map(({ percent }) => percent) : [],
    ),
    ...Object.values(distribution ?? {}).flatMap((each) =>
      each.kind === 'zoned' ? each.zones.flatMap(Object.values<number>) : [],
    ),
  ];
}

/** Reading back needs the same offsets a second time, and every block whole. */
function canVerify(workload: Workload, threads: number): boolean {
  const { writePercentage, blockSizes, alignmentBytes, blockSizeBytes, percentRandom, dedupePercentage } =
    workload;
  const plain = !blockSizes && alignmentBytes % blockSizeBytes === 0 && percentRandom === undefined;
  return writePercentage === 100 && threads === 1 && plain && dedupePercentage === 0;
}

export function fioLimitations(workload: Workload, use: Use, threads: number): EngineLimitations {
  const { trimPercentage, strideBytes, blockSizeBytes, blockSizes, distribution, rateLimit } = workload;
  const directions = activeDirections(workload);
  const sequential = workload.accessPattern === 'sequential';
  const distributions =
    distribution && !sequential ? directions.map((direction) => distribution[direction]) : [];
  const mixes = Object.values(blockSizes ?? {});
  const poisson = workload.arrivals === 'poisson' && rateLimit !== undefined;
  const refusals = applicable([
    trimPercentage > 0 && trimPercentage < 100 && 'fio cannot mix a share of trims with other I/O',
    trimPercentage > 0 && use.kind === 'file' && 'fio trims only block devices',
    !percentagesOf(workload).every(Number.isInteger) && 'fio takes only whole percentages',
    strideBytes !== undefined &&
      (blockSizes || strideBytes < blockSizeBytes) &&
      'fio needs one block size, and a stride no smaller than it',
    mixes.some(({ kind }) => kind === 'range') &&
      mixes.some((mix) => mix.kind === 'split' && mix.sizes.length > 1) &&
      'fio cannot have a size range in one direction and a split in another',
    new Set(distributions.map(spellDistribution)).size > 1 && 'fio has one distribution for all directions',
    distributions.some((each) => each.kind === 'zipf' && each.theta === 1) &&
      'fio refuses zipf:1; use 0.99 or 1.01',
    poisson &&
      directions.some((direction) => limitIops(workload, direction) < threads) &&
      "fio's Poisson arrivals need 1 I/O a second in each direction and thread",
    workload.verify &&
      !canVerify(workload, threads) &&
      'fio verifies only one thread of pure writes, of one aligned size, with no dedupe',
  ]);
  const differences = applicable([
    sequential && threads > 1 && "each of fio's threads goes through its own part of the range",
    sequential &&
      directions.length > 1 &&
      !workload.cursorPerDirection &&
      'fio keeps one cursor for reads and another for writes',
    threads > 1 &&
      distributions.some(({ kind }) => kind !== 'uniform' && kind !== 'zoned') &&
      "each of fio's threads follows the distribution by itself",
    distributions.some(
      (each) =>
        (each.kind === 'zipf' || each.kind === 'pareto' || each.kind === 'normal') &&
        each.center === undefined,
    ) && "with no centre given, fio's hot spots differ between warm-up and test",
    poisson && 'fio counts latency from submission, not from the intended start',
    workload.verify && 'fio checks the written blocks afterwards, and does not notice stale ones',
    workload.verify &&
      !sequential &&
      coversEvenly(workload) &&
      'to verify, fio writes every block once before any twice',
    workload.placement !== undefined && 'placement is not passed on to fio',
    workload.ioLimitBytes !== undefined && 'with fio, the warm-up and the test each get the whole ioSize',
  ]);
  return { refusals: [...nativeOnlyRefusals('fio', workload, use), ...refusals], differences };
}
