// The jobs between two stonewalls, as one step.
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { IoOperation } from '../../model/workload/io-record.js';
import type { ReplayOptions, TestOptions } from '../options/step-options.js';
import type { TargetFacts } from '../program.js';
import { layOutFiles } from './files.js';
import type { Group, Job } from './job.js';
import { findBeside } from './read-jobs.js';
import type { Timetable } from './schedule.js';
import { cloneCount, partsOfGroup } from './streams.js';
import { cpusOf, isDirect, queueDepthOf } from './workload.js';

/** fio ends a search with one more window at the depth that it found. This stands for a window that is not given. */
const SEARCH_WINDOW_SECONDS = 10;
const FIO_RULES = ['iops', 'iops_slope', 'bw', 'bw_slope'] as const;
const SKIPPABLE = new Map<string, IoOperation>([
  ['read', 'read'],
  ['write', 'write'],
  ['trim', 'trim'],
  ['sync', 'flush'],
]);

/** What belongs to the test rather than to a stream, and so must be the same in all of its jobs. */
function agreed<T>(group: Group, name: string, read: (job: Job) => T): T {
  const value = read(group[0]);
  const other = group.find((job) => JSON.stringify(read(job)) !== JSON.stringify(value));
  if (other)
    (other.has(name) ? other : group[0]).refuse(
      name,
      `[${group[0].name}] and [${other.name}] run together as one test, and differ in ${name}. Make it the same, or put stonewall between them.`,
    );
  return value;
}

function steadyStateOf(job: Job): TestOptions['steadyState'] {
  return job.read('steadystate', (text) => {
    const [word, limit = ''] = text.toLowerCase().split(':');
    const rule = FIO_RULES.find((candidate) => candidate === word);
    if (!rule || limit === '') throw new InputError(`write RULE:LIMIT, with one of ${FIO_RULES.join(', ')}.`);
    const absolute = (): string =>
      rule.startsWith('bw') ? `${job.parseSize('steadystate', limit)}B/s` : limit;
    return {
      rule,
      tolerance: limit.endsWith('%') ? limit : absolute(),
      window: job.seconds('steadystate_duration') || undefined,
    };
  });
}

function latencyTargetOf(job: Job): TestOptions['latencyTarget'] {
  const max = job.seconds('latency_target', 'us');
  if (!max) return undefined;
  return {
    max,
    percentile: job.percent('latency_percentile') ?? 100,
    probeTime: job.seconds('latency_window', 'us') || undefined,
  };
}

export interface Surroundings {
  timetable: Timetable;
  target: TargetFacts;
  later: readonly Group[];
}

/** Undefined when the jobs have been refused as a whole. */
export function testOf(
  group: Group,
  { timetable, target, later }: Surroundings,
): Omit<TestOptions, 'description'> | undefined {
  if (group.reduce((streams, job) => streams + cloneCount(job), 0) > BOUNDS.streams) {
    group[0].refuse(
      'numjobs',
      `over ${BOUNDS.streams} jobs would run together. Use fewer, or part them with stonewall.`,
    );
    return undefined;
  }
  const parts = partsOfGroup(group, later);
  const layout = layOutFiles(parts, target);
  const recording = group.filter((job) => job.has('write_iolog'));
  for (const job of recording) job.warn('write_iolog', 'the log is saved in the results directory instead.');
  const steadyState = agreed(group, 'steadystate', steadyStateOf);
  const latencyTarget = agreed(group, 'latency_target', latencyTargetOf);
  if (!layout) return undefined;
  const windowSeconds = latencyTarget && (latencyTarget.probeTime ?? SEARCH_WINDOW_SECONDS);
  return {
    streams: parts.map(({ job, options }, index) => ({
      ...options,
      ...layout.places[index],
      ...timetable.timesOf(job),
    })),
    runTime: timetable.runTime ?? windowSeconds,
    warmupTime: timetable.warmupTime,
    percentUsed: layout.percentUsed,
    steadyState,
    endEarly: steadyState && { whenSteady: true },
    latencyTarget,
    recordTrace: recording.length > 0 || undefined,
  };
}

export function replayOf(group: Group): Omit<ReplayOptions, 'description'> | undefined {
  const job = group.find((candidate) => candidate.has('read_iolog'))!;
  if (group.length > 1 || cloneCount(job) > 1)
    job.refuse('read_iolog', 'a replay runs alone. Put stonewall around it, and leave numjobs out.');
  for (const name of ['runtime', 'ramp_time', 'rate', 'rate_iops', 'thinktime', 'verify', 'sync']) {
    if (job.has(name) && job.word(name) !== '0')
      job.refuse(name, 'this is not supported with read_iolog. Remove it.');
  }
  const trace = job.text('read_iolog');
  if (trace === undefined) return undefined;
  const skip = job.read('replay_skip', (text) =>
    text.split(',').map((word) => {
      const operation = SKIPPABLE.get(word.trim().toLowerCase());
      if (!operation) throw new InputError(`list any of ${[...SKIPPABLE.keys()].join(', ')}.`);
      return operation;
    }),
  );
  return {
    trace: findBeside(job.settings.get('read_iolog')!.at.file, trace),
    enableWrites: true,
    queueDepth: queueDepthOf(job),
    direct: isDirect(job),
    cpus: cpusOf(job, 0),
    noStalls: job.flag('replay_no_stall'),
    speed: (job.number('replay_time_scale') ?? 100) / 100,
    scale: job.number('replay_scale'),
    align: job.number('replay_align'),
    iterations: job.number('loops'),
    skip,
  };
}
