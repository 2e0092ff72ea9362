// The jobs between two stonewalls, as one step.
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { IoOperation } from '../../model/workload/io-record.js';
import type { ReplayOptions, TestOptions } from '../options/step-options.js';
import { cloneCount, Layout } from './extent.js';
import type { Job } from './job.js';
import { patternOf } from './pattern.js';
import { findBeside } from './read-jobs.js';
import { cpusOf, isDirect, queueDepthOf, workloadOf } from './workload.js';

const FIO_RULES = ['iops', 'iops_slope', 'bw', 'bw_slope'] as const;
const SKIPPABLE = new Map<string, IoOperation>([
  ['read', 'read'],
  ['write', 'write'],
  ['trim', 'trim'],
  ['sync', 'flush'],
]);

export type Group = readonly [Job, ...Job[]];

/** Numbers the repeats of a name: fio's sections need not be unique. */
export function uniqueNamer(): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    const count = (counts.get(name.toLowerCase()) ?? 0) + 1;
    counts.set(name.toLowerCase(), count);
    return count === 1 ? name : `${name} (${count})`;
  };
}

/** What belongs to the test rather than to a stream, and so must be the same in all of its jobs. */
export function agreed<T>(group: Group, name: string, read: (job: Job) => T): T {
  const value = read(group[0]);
  const other = group.find((job) => JSON.stringify(read(job)) !== JSON.stringify(value));
  if (!other) return value;
  throw (other.has(name) ? other : group[0]).refusal(
    name,
    `[${group[0].name}] and [${other.name}] run together as one test, and differ in ${name}. Make it the same, or put stonewall between them.`,
  );
}

function runTimeOf(group: Group): number | undefined {
  const runtime = (job: Job): number | undefined => job.seconds('runtime') || undefined;
  const exiting = group.find((job) => job.flag('exitall'));
  if (!exiting || group.length === 1) return agreed(group, 'runtime', runtime);
  if (group.every((job) => job.flag('time_based') && runtime(job)))
    return Math.min(...group.map((job) => runtime(job)!));
  throw exiting.refusal(
    'exitall',
    'one stream cannot end the others. Give every job time_based and a runtime.',
  );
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

export function testOf(group: Group, capacityBytes: number): Omit<TestOptions, 'description'> {
  if (group.reduce((streams, job) => streams + cloneCount(job), 0) > BOUNDS.streams)
    throw group[0].refusal(
      'numjobs',
      `over ${BOUNDS.streams} jobs would run together. Use fewer, or part them with stonewall.`,
    );
  const layout = new Layout(group, capacityBytes);
  const streamName = uniqueNamer();
  const streams = group.map((job) => {
    const pattern = patternOf(job);
    return {
      name: streamName(job.name),
      count: cloneCount(job) > 1 ? cloneCount(job) : undefined,
      ...workloadOf(job, pattern),
      ...layout.extentOf(job, pattern.fixedBytes),
    };
  });
  const recording = group.filter((job) => job.has('write_iolog'));
  for (const job of recording) job.warn('write_iolog', 'the log is saved in the results directory instead.');
  const steadyState = agreed(group, 'steadystate', steadyStateOf);
  return {
    streams,
    runTime: runTimeOf(group),
    warmupTime: agreed(group, 'ramp_time', (job) => job.seconds('ramp_time') || undefined),
    percentUsed: layout.percentUsed,
    steadyState,
    endEarly: steadyState && { whenSteady: true },
    latencyTarget: agreed(group, 'latency_target', latencyTargetOf),
    recordTrace: recording.length > 0 || undefined,
  };
}

export function replayOf(group: Group): Omit<ReplayOptions, 'description'> {
  const job = group.find((candidate) => candidate.has('read_iolog'))!;
  if (group.length > 1 || cloneCount(job) > 1)
    throw job.refusal('read_iolog', 'a replay runs alone. Put stonewall around it, and leave numjobs out.');
  for (const name of ['runtime', 'ramp_time', 'rate', 'rate_iops', 'thinktime', 'verify', 'sync']) {
    if (job.has(name) && job.word(name) !== '0')
      throw job.refusal(name, 'this is not supported with read_iolog. Remove it.');
  }
  const skip = job.read('replay_skip', (text) =>
    text.split(',').map((word) => {
      const operation = SKIPPABLE.get(word.trim().toLowerCase());
      if (!operation) throw new InputError(`list any of ${[...SKIPPABLE.keys()].join(', ')}.`);
      return operation;
    }),
  );
  return {
    trace: findBeside(job.settings.get('read_iolog')!.at.file, job.text('read_iolog')!),
    enableWrites: true,
    queueDepth: queueDepthOf(job),
    direct: isDirect(job),
    cpus: cpusOf(job)?.slice(0, 1),
    noStalls: job.flag('replay_no_stall'),
    speed: (job.number('replay_time_scale') ?? 100) / 100,
    scale: job.number('replay_scale'),
    align: job.number('replay_align'),
    iterations: job.number('loops'),
    skip,
  };
}
