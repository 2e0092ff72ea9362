// The streams of jobs that run together. A job is usually one stream for each of its `numjobs`.
import { sumOf } from '../../model/sum.js';
import { DIRECTIONS } from '../../model/workload/workload.js';
import type { StreamOptions } from '../options/stream-options.js';
import type { Clone } from './files.js';
import type { Group, Job } from './job.js';
import { directionsApart } from './pace.js';
import { type Pattern, patternOf } from './pattern.js';
import { cpusOf, priorityOf, workloadOf } from './workload.js';

export interface Part extends Clone {
  options: StreamOptions & { name: string };
}

/** Numbers the repeats of a name: fio's sections need not be unique. */
export function uniqueNamer(taken: readonly string[] = []): (name: string) => string {
  const counts = new Map(taken.map((name) => [name, 1]));
  return (name) => {
    const count = (counts.get(name.toLowerCase()) ?? 0) + 1;
    counts.set(name.toLowerCase(), count);
    return count === 1 ? name : `${name} (${count})`;
  };
}

export function cloneCount(job: Job): number {
  const count = job.number('numjobs') ?? 1;
  if (count < 1) job.refuse('numjobs', 'give 1 or more.');
  return Math.max(1, count);
}

function whole(job: Job, pattern: Pattern, later: readonly Group[]): Part {
  const options = { name: job.name, ...workloadOf(job, pattern, later) };
  return { job, pattern, number: 0, verifies: !!options.verify, options, fraction: 1 };
}

function portion(part: Part, suffix: string, fraction: number, own: Partial<StreamOptions> = {}): Part {
  const { name, queueDepth } = part.options;
  const options = { ...part.options, name: `${name} ${suffix}`, ...own };
  return {
    ...part,
    fraction,
    options: { ...options, queueDepth: Math.max(1, Math.round(queueDepth * fraction)) },
  };
}

/** A stream has one priority, so the I/Os that get another are a stream of their own, with latencies of their own. */
function byPriority(part: Part): Part[] {
  const { job, options } = part;
  const percent = job.percent('cmdprio_percentage') ?? 0;
  if (percent === 0 || options.trimPercentage) return [part];
  const priority = priorityOf(job, 'cmdprio_class', 'cmdprio', 'realtime');
  if (percent === 100) return [{ ...part, options: { ...options, priority } }];
  if (options.rateLimit || options.verify || options.queueDepth < 2)
    job.refuse('cmdprio_percentage', 'with a rate, verify or a depth of 1, make a job for each priority.');
  job.warn('cmdprio_percentage', 'these I/Os are a stream of their own, with that share of the depth.');
  return [portion(part, 'others', 1 - percent / 100), portion(part, 'priority', percent / 100, { priority })];
}

function partsOf(job: Job, later: readonly Group[]): Part[] {
  const pattern = patternOf(job);
  const apart = directionsApart(job, pattern);
  if (!apart) return byPriority(whole(job, pattern, later));
  return apart.map((direction) =>
    portion(whole(job, patternOf(job, direction), later), `${direction}s`, 0.5),
  );
}

const FLOW_ALIKE = ['filename', 'offset', 'size', 'direct', 'buffered', 'runtime', 'startdelay', 'numjobs'];

/** Jobs in one flow issue I/Os in the ratio of their weights, as the directions of one stream do. */
function joinFlow(parts: readonly [Part, ...Part[]]): Part {
  const [first] = parts;
  const of = DIRECTIONS.map((direction) =>
    parts.find(({ pattern }) => pattern.directions.join() === direction),
  );
  const misfit = parts.find(
    (part) =>
      !of.includes(part) ||
      ['rateLimit', 'thinkTime', 'stride', 'verify'].some(
        (key) => part.options[key as keyof StreamOptions],
      ) ||
      FLOW_ALIKE.some((name) => part.job.written(name) !== first.job.written(name)),
  );
  if (misfit) {
    misfit.job.refuse(
      'flow',
      'a flow can join only a reader, a writer and a trimmer that have one range and no other limit. Use rate_iops.',
    );
    return first;
  }
  first.job.warn('flow', 'the jobs of a flow run as one stream, with their weights as its mix.');
  const weightOf = (part: Part | undefined): number => part?.job.number('flow') ?? 0;
  const [, writePercentage, trimPercentage] = of.map(
    (part) => (100 * weightOf(part)) / sumOf(parts, weightOf),
  );
  const each = (spell: (options: StreamOptions) => unknown): string =>
    of.map((part) => String(spell((part ?? first).options))).join(',');
  const random = parts.find(({ options }) => options.accessPattern === 'random')?.options;
  return {
    ...first,
    fraction: parts.length,
    options: {
      ...(of[1] ?? first).options,
      name: parts.map(({ options }) => options.name).join(' + '),
      writePercentage: writePercentage!,
      trimPercentage,
      queueDepth: sumOf(parts, ({ options }) => options.queueDepth),
      blockSize: each(({ blockSize }) => blockSize),
      accessPattern: random ? 'random' : 'sequential',
      alignment: random?.alignment,
      distribution: random && each(({ distribution }) => distribution ?? 'uniform'),
      percentRandom: each(
        ({ accessPattern, percentRandom }) => percentRandom ?? (accessPattern === 'random' ? 100 : 0),
      ),
      cursorPerDirection: true,
    },
  };
}

function withFlows(parts: readonly Part[]): Part[] {
  const flowOf = ({ job }: Part): number | undefined =>
    job.number('flow') ? (job.number('flow_id') ?? 0) : undefined;
  return parts.flatMap((part) => {
    const others = parts.filter((other) => flowOf(part) !== undefined && flowOf(other) === flowOf(part));
    if (others.length <= 1) return [part];
    return others[0] === part ? [joinFlow([part, ...others.slice(1)])] : [];
  });
}

export function partsOfGroup(group: Group, later: readonly Group[]): Part[] {
  const streamName = uniqueNamer(['total']);
  return withFlows(group.flatMap((job) => partsOf(job, later))).flatMap((part) => {
    const [name, count] = [streamName(part.options.name), cloneCount(part.job)];
    return Array.from({ length: count }, (_, number) => ({
      ...part,
      number,
      options: {
        ...part.options,
        name: count > 1 ? streamName(`${name} ${number + 1}`) : name,
        cpus: cpusOf(part.job, number),
      },
    }));
  });
}
