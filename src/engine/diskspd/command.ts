// The two ways to start DiskSpd: flags for one stream, and a profile for several.
import { InputError } from '../../model/errors.js';
import type { Job } from '../engine.js';
import { threadCount, threadCpus } from '../external/threads.js';
import { affinityFor } from '../native/windows/processor-groups.js';
import { element, escapeXml, type Setting, targetSettings, windowsPath } from './targets.js';

export interface ExtraSettings {
  span: Setting[];
  target: Setting[];
}

export interface DiskSpdRequest {
  jobs: readonly Job[];
  /** Whole. */
  seconds: number;
  /** For each job. */
  sourceFiles: readonly (string | undefined)[];
  extras: ExtraSettings;
  cpus?: readonly number[];
  /** Of Windows's processor groups. */
  groupSizes: readonly number[];
}

/** The flags that change how I/O is issued, and never where or how much. */
const EXTRA_FLAGS = new Map<string, [keyof ExtraSettings, string]>([
  ['-n', ['span', element('DisableAffinity', true)]],
  ['-x', ['span', element('CompletionRoutines', true)]],
  ['-Zr', ['span', element('RandomWriteData', true)]],
  ['-l', ['target', element('UseLargePages', true)]],
  ['-fr', ['target', element('RandomAccess', true)]],
  ['-fs', ['target', element('SequentialScan', true)]],
  ['-I1', ['target', element('IOPriority', 1)]],
  ['-I2', ['target', element('IOPriority', 2)]],
]);

export function extraSettings(extraArguments: readonly string[]): ExtraSettings {
  const extras: ExtraSettings = { span: [], target: [] };
  for (const flag of new Set(extraArguments)) {
    const known = EXTRA_FLAGS.get(flag);
    if (!known) {
      throw new InputError(
        `"${flag}" is not passed on to DiskSpd: the recipe and --target alone decide what I/O goes where. ` +
          `Use one of: ${[...EXTRA_FLAGS.keys()].join(' ')}.`,
      );
    }
    extras[known[0]].push([flag, known[1]]);
  }
  return extras;
}

/** DiskSpd pins all threads or none, in the order of their targets. */
function affinitySettings({ jobs, cpus, groupSizes }: DiskSpdRequest): Setting[] {
  const dealt = threadCpus(jobs, ({ workload }) => threadCount(workload), cpus).flat();
  if (dealt.every((cpu) => cpu === undefined)) return [];
  if (dealt.includes(undefined))
    throw new InputError('DiskSpd pins all streams or none. Give every stream its cpus, or pass --cpus.');
  const places = dealt.map((cpu) => {
    const { group, mask } = affinityFor(groupSizes, [cpu!], 0);
    return [group, Math.log2(Number(mask))];
  });
  const assignments = places.map(
    ([group, processor]) => `<AffinityGroupAssignment Group="${group}" Processor="${processor}"/>`,
  );
  return [
    [
      `-a${places.map(([group, processor]) => `g${group},${processor}`).join(',')}`,
      element('Affinity', assignments.join('')),
    ],
  ];
}

function spanSettings(request: DiskSpdRequest): Setting[] {
  // DiskSpd reads the seed as a signed number.
  const seed = request.jobs[0]!.seed >>> 1;
  return [
    [`-d${request.seconds}`, element('Duration', request.seconds)],
    ['-W0', element('Warmup', 0)],
    ['-L', element('MeasureLatency', true)],
    ['-D1000', element('CalculateIopsStdDev', true) + element('IoBucketDuration', 1000)],
    [`-z${seed}`, element('RandSeed', seed)],
    ...affinitySettings(request),
    ...request.extras.span,
  ];
}

/** A source buffer of ours would cancel `-Zr`. */
function jobSettings({ jobs, sourceFiles, extras }: DiskSpdRequest, index: number): Setting[] {
  const freshData = extras.span.some(([flag]) => flag === '-Zr');
  const own = targetSettings(jobs[index]!, sourceFiles[index]);
  return [...own.filter(([flag]) => !(freshData && flag.startsWith('-Z'))), ...extras.target];
}

export function singleStreamFlags(request: DiskSpdRequest): string[] {
  const job = request.jobs[0]!;
  const settings = [...jobSettings(request, 0), ...spanSettings(request)];
  return [...settings.map(([flag]) => flag), '-Rxml', windowsPath(job.region.path)];
}

function nested(name: string, lines: readonly string[]): string[] {
  return [`<${name}>`, ...lines.map((line) => `  ${line}`), `</${name}>`];
}

export function profileXml(request: DiskSpdRequest): string {
  const elements = (settings: readonly Setting[]): string[] => settings.map(([, text]) => text);
  const targets = request.jobs.flatMap((job, index) =>
    nested('Target', [
      element('Path', escapeXml(windowsPath(job.region.path))),
      ...elements(jobSettings(request, index)),
    ]),
  );
  const span = nested('TimeSpan', [...elements(spanSettings(request)), ...nested('Targets', targets)]);
  const profile = nested('Profile', [element('ResultFormat', 'xml'), ...nested('TimeSpans', span)]);
  return ['<?xml version="1.0" encoding="utf-8"?>', ...profile, ''].join('\n');
}
