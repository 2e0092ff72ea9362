import { resolve } from 'node:path';
import { Problems } from '../../model/problems.js';
import type { RecipeProgram } from '../program.js';
import type { Group } from './job.js';
import { readJobs } from './read-jobs.js';
import { groupsOf, timetableOf } from './schedule.js';
import { replayOf, testOf } from './steps.js';
import { uniqueNamer } from './streams.js';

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
    offsetAlignment: 'offset_align',
    dedupePercentage: 'dedupe_percentage',
    latencyTarget: 'latency_target',
    steadyState: 'steadystate',
  }),
);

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
    const problems = new Problems();
    const groups = groupsOf(readJobs(resolve(path), host, problems));
    let elapsedSeconds = 0;
    for (const [index, group] of groups.entries()) {
      const timetable = timetableOf(group, elapsedSeconds);
      elapsedSeconds += timetable.idleSeconds + (timetable.warmupTime ?? 0) + timetable.leastSeconds;
      const isReplay = group.some((job) => job.has('read_iolog'));
      const options = isReplay
        ? replayOf(group)
        : testOf(group, { timetable, target: host.target, later: groups.slice(index + 1) });
      // The plan goes on, to find the rest. A run must not start what was not understood.
      if (host.pass === 'run') problems.raise();
      if (!options) continue;
      const at = { ...group[0].at, spellings: FIO_SPELLINGS };
      try {
        if (timetable.idleSeconds > 0) await host.step('idle', { time: timetable.idleSeconds }, at);
        await host.step(
          isReplay ? 'replay' : 'test',
          { description: testName(describe(group)), ...options },
          at,
        );
      } catch (error) {
        if (!problems.any) throw error;
        problems.add(error);
        break;
      }
    }
    problems.raise();
  };
}
