import { resolve } from 'node:path';
import { respellError } from '../../model/text/respell-error.js';
import type { RecipeProgram } from '../program.js';
import type { Job } from './job.js';
import { readJobs } from './read-jobs.js';
import { agreed, type Group, replayOf, testOf, uniqueNamer } from './steps.js';

const MAX_NAMES_IN_DESCRIPTION = 4;

const FIO_SPELLINGS = new Map(
  Object.entries({
    blockSize: 'bs',
    queueDepth: 'iodepth',
    runTime: 'runtime',
    warmupTime: 'ramp_time',
    ioSize: 'io_size',
    rateLimit: 'rate',
    thinkTime: 'thinktime',
    flushEvery: 'fsync',
    percentRandom: 'percentage_random',
    percentUsed: 'size',
    dedupePercentage: 'dedupe_percentage',
    latencyTarget: 'latency_target',
    steadyState: 'steadystate',
  }),
);

function groupsOf(jobs: readonly Job[]): Group[] {
  const groups: [Job, ...Job[]][] = [];
  for (const job of jobs) {
    const current = groups.at(-1);
    if (current && !job.flag('stonewall')) current.push(job);
    else groups.push([job]);
  }
  return groups;
}

function describe(group: Group): string {
  const names = [...new Set(group.map((job) => job.name))];
  return names.length > MAX_NAMES_IN_DESCRIPTION
    ? `${names[0]} + ${names.length - 1} more`
    : names.join(' + ');
}

/** A fio job file: the jobs between two stonewalls are a test, and each job is a stream of it. */
export function loadFioJob(path: string): RecipeProgram {
  return async (host) => {
    const testName = uniqueNamer();
    for (const group of groupsOf(readJobs(resolve(path), host))) {
      const isReplay = group.some((job) => job.has('read_iolog'));
      const options = isReplay ? replayOf(group) : testOf(group, host.target.capacityBytes);
      const delaySeconds = agreed(group, 'startdelay', (job) => job.seconds('startdelay') ?? 0);
      const { at } = group[0];
      try {
        if (delaySeconds > 0) await host.step('idle', { time: delaySeconds }, at);
        await host.step(
          isReplay ? 'replay' : 'test',
          { description: testName(describe(group)), ...options },
          at,
        );
      } catch (error) {
        throw respellError(error, FIO_SPELLINGS);
      }
    }
  };
}
