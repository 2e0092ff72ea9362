// A job's rate limits. fio holds each direction to its own, and runs all of them up to their limits whatever the mix.
import { sumOf } from '../../model/sum.js';
import type { Direction } from '../../model/workload/workload.js';
import type { WorkloadOptions } from '../options/stream-options.js';
import type { Job } from './job.js';
import { type Pattern, perDirection } from './pattern.js';

/** fio's limit is always in bytes: `rate_iops` counts in blocks of the smallest size. 0 is no limit. */
function bytesPerSecond(job: Job, { directions, sizes }: Pattern): number[] {
  const [bytes, ios] = ['rate', 'rate_iops'].map((name) =>
    perDirection(job, name, directions, (text) => job.parseSize(name, text)),
  );
  return sizes.map(({ smallestBytes }, index) => bytes![index] || (ios![index] ?? 0) * smallestBytes);
}

/** The directions of a mixed job that must be streams of their own, as only some of them are limited. */
export function directionsApart(job: Job, pattern: Pattern): Direction[] | undefined {
  const limits = bytesPerSecond(job, pattern);
  if (limits.every(Boolean) || !limits.some(Boolean)) return undefined;
  job.warn(
    job.has('rate') ? 'rate' : 'rate_iops',
    'as in fio, the direction with no limit runs free, whatever the mix. Each is a stream, with half of the depth.',
  );
  return pattern.directions;
}

export function rateOf(job: Job, pattern: Pattern): Partial<WorkloadOptions> {
  const limits = bytesPerSecond(job, pattern);
  if (!limits.every(Boolean)) return {};
  const name = job.has('rate') ? 'rate' : 'rate_iops';
  const poisson = job.oneOf('rate_process', ['linear', 'poisson']) === 'poisson';
  const ios = pattern.sizes.map(
    ({ smallestBytes, meanBytes }, index) => limits[index]! / (poisson ? smallestBytes : meanBytes),
  );
  const mixedSizes = pattern.sizes.some(({ smallestBytes, meanBytes }) => smallestBytes !== meanBytes);
  if (mixedSizes && name === 'rate_iops' && !poisson)
    job.warn(
      name,
      'as in fio, this counts in blocks of the smallest size, so a larger I/O counts as several.',
    );
  const inBytes = mixedSizes ? !poisson : name === 'rate';
  const [totalBytes, totalIos] = [limits, ios].map((rates) => sumOf(rates, (rate) => rate));
  const rate = {
    rateLimit: inBytes ? `${totalBytes}B/s` : `${totalIos}iops`,
    arrivals: poisson ? ('poisson' as const) : undefined,
  };
  if (limits.length === 1) return rate;
  const writePercentage = (100 * ios[1]!) / totalIos!;
  if (writePercentage !== pattern.options.writePercentage)
    job.warn(
      name,
      `as in fio, reads and writes each run up to their limit, so ${Math.round(writePercentage)}% are writes.`,
    );
  return { ...rate, writePercentage };
}
