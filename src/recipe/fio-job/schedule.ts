// When jobs run: which of them together, and when each starts and ends.
import { parseFioTime } from '../../../parsers/fio/numbers.js';
import { formatSeconds } from '../../model/units.js';
import type { WorkloadOptions } from '../options/stream-options.js';
import type { Group, Job } from './job.js';

/** `wait_for` parts tests as a stonewall does, provided that nothing is left running across the boundary. */
function stagesOf(jobs: Group): Group[] {
  const stages: [Job, ...Job[]][] = [];
  for (const job of jobs) {
    const awaited = job.text('wait_for');
    const before = stages.findIndex((stage) => stage.some(({ name }) => name === awaited));
    if (before >= 0 && stages[before]!.some(({ name }) => name !== awaited))
      job.refuse(
        'wait_for',
        'other jobs run beside that one. Wait for them all with stonewall, or use startdelay.',
      );
    if (stages[before + 1]) stages[before + 1]!.push(job);
    else stages.push([job]);
  }
  return stages;
}

export function groupsOf(jobs: readonly Job[]): Group[] {
  const groups: [Job, ...Job[]][] = [];
  const names = new Set<string>();
  for (const job of jobs) {
    const awaited = job.text('wait_for');
    if (awaited && !names.has(awaited)) job.refuse('wait_for', 'no job above has that name.');
    names.add(job.name);
    const current = groups.at(-1);
    if (current && !job.flag('stonewall')) current.push(job);
    else groups.push([job]);
  }
  return groups.flatMap(stagesOf);
}

export interface Timetable {
  /** Before the first job starts. */
  idleSeconds: number;
  warmupTime: number | undefined;
  /** Undefined when a job ends only by its size. */
  runTime: number | undefined;
  /** How long the measurement is sure to last. */
  leastSeconds: number;
  timesOf(job: Job): Pick<WorkloadOptions, 'delay' | 'duration'>;
}

const runtimeOf = (job: Job): number | undefined => job.seconds('runtime') || undefined;

export function isTimed(job: Job): boolean {
  return !!job.flag('time_based') && runtimeOf(job) !== undefined;
}

function startOf(job: Job, elapsedSeconds: number): number {
  const [first = 0, last = first] =
    job.read('startdelay', (text) =>
      (text.startsWith('(') ? [text] : text.split(/[-:]/)).map((part) => parseFioTime(part, 's')),
    ) ?? [];
  const seconds = (first + last) / 2;
  if (last !== first) job.warn('startdelay', `the middle of this range is used: ${formatSeconds(seconds)}.`);
  if (seconds > 0 && elapsedSeconds > 0)
    job.warn('startdelay', 'as in fio, this counts from the start of the file, not from the stonewall.');
  return Math.max(0, seconds - elapsedSeconds);
}

function warmupOf(group: Group): number | undefined {
  const ramps = group.map((job) => job.seconds('ramp_time') ?? 0);
  const longest = ramps.reduce((most, seconds) => Math.max(most, seconds));
  if (ramps.some((seconds) => seconds !== longest))
    group[ramps.indexOf(longest)]!.warn('ramp_time', 'the jobs beside this one warm up for as long.');
  return longest || undefined;
}

/** `elapsedSeconds` is how long the jobs before these are sure to have taken. */
export function timetableOf(group: Group, elapsedSeconds: number): Timetable {
  const starts = new Map(group.map((job) => [job, startOf(job, elapsedSeconds)]));
  const idleSeconds = Math.min(...starts.values());
  const delayOf = (job: Job): number => starts.get(job)! - idleSeconds;
  const endOf = (job: Job): number => delayOf(job) + (runtimeOf(job) ?? Infinity);

  const exiting = group.length > 1 ? group.find((job) => job.flag('exitall')) : undefined;
  const timed = group.filter(isTimed);
  if (exiting && timed.length === 0)
    exiting.warn('exitall', 'ignored; each job runs to the end of its size.');
  else if (exiting && timed.length < group.length)
    exiting.refuse(
      'exitall',
      'a job that ends by size cannot end the others. Give every job time_based and a runtime.',
    );
  const end = exiting && timed.length > 0 ? Math.min(...timed.map(endOf)) : Math.max(...group.map(endOf));
  return {
    idleSeconds,
    warmupTime: warmupOf(group),
    runTime: end < Infinity ? end : undefined,
    leastSeconds: Math.min(end, Math.max(0, ...timed.map(endOf))),
    timesOf: (job) => ({
      delay: delayOf(job) || undefined,
      duration: endOf(job) < end ? runtimeOf(job) : undefined,
    }),
  };
}
