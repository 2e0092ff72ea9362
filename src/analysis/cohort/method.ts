import { HARMLESS_SETTINGS } from '../../model/results/harmless.js';
import type { RunRecord, TestResult } from '../../model/results/results.js';
import { type Workload, workloadSchema } from '../../model/workload/workload.js';
import type { Shape } from './workload-shape.js';

export type Settings = Record<string, unknown>;

/** How a test was run, as far as its source says. */
export interface Method {
  /** Its streams' settings. `null` is one that was not used, and an absent one is not known. */
  load: Settings;
  /** What was done to the drive, likewise. Other tools do not say. */
  facts?: Settings;
  /** All that was asked for, so an absent setting was not used. The first results format lacks it. */
  step?: Settings;
}

const WORKLOAD_KEYS = Object.keys(workloadSchema.shape) as (keyof Workload)[];
const OPTIONAL_KEYS = WORKLOAD_KEYS.filter((key) => workloadSchema.shape[key].safeParse(undefined).success);
const REQUIRED_KEYS = WORKLOAD_KEYS.filter((key) => !OPTIONAL_KEYS.includes(key));
const UNUSED = Object.fromEntries(OPTIONAL_KEYS.map((key) => [key, null]));

const isWhole = (workload: Partial<Workload>): boolean => REQUIRED_KEYS.every((key) => key in workload);

function streamSettings(workload: Partial<Workload>): Settings {
  const { alignmentBytes, blockSizeBytes } = workload;
  // A source that states the depth and the caching would also have stated a rate or a skew.
  const unused = 'queueDepth' in workload && 'direct' in workload ? { ...UNUSED } : {};
  return Object.assign(unused, workload, {
    alignmentBytes: alignmentBytes && alignmentBytes === blockSizeBytes ? 'the block size' : alignmentBytes,
    // The first format lacks it, and `ioLimitBytes` tells whether there is a limit.
    ioLimitPercent: workload.ioLimitPercent,
    // Each tool has its own use for threads.
    ...(!isWhole(workload) && { threads: undefined }),
  });
}

/** One value where the streams agree, and else a list. */
function acrossStreams(streams: readonly Settings[]): Settings {
  if (streams.length === 1) return streams[0]!;
  return Object.fromEntries(
    [...new Set(streams.flatMap((stream) => Object.keys(stream)))].map((key) => {
      const values = streams.map((stream) => stream[key]);
      const first = JSON.stringify(values[0]);
      return [key, values.every((value) => JSON.stringify(value) === first) ? values[0] : values];
    }),
  );
}

function loadOf({ streams, latencySearch }: TestResult, shape: Shape): Settings {
  const workloads = streams.map(({ workload }) => workload);
  const load = acrossStreams(workloads.map(streamSettings));
  return {
    ...load,
    writePercentage: load.writePercentage ?? shape['W Mix'],
    // Tools differ in what they call a stream, so only ours are counted.
    streams: workloads.every(isWhole) ? workloads.length : undefined,
    queueDepth: Array.isArray(load.queueDepth) ? load.queueDepth : shape.QD,
    // A latency search ends at a depth of its own.
    ...(latencySearch && { queueDepth: undefined, threads: undefined }),
  };
}

/** The first format did not store the time that was asked for. A note can say that a test ended early. */
function askedSeconds({ settings, streams, warnings }: TestResult): unknown {
  if (settings) return settings.kind === 'test' ? settings.runSeconds : undefined;
  const endsItself = streams.some(({ lag, workload }) => lag ?? workload.ioLimitBytes);
  if (endsItself || warnings.some(({ kind }) => kind === 'note')) return undefined;
  return Math.round(Math.max(...streams.map(({ seconds }) => seconds))) || undefined;
}

function factsOf(test: TestResult, run: RunRecord): Settings {
  const { purge, preparation = 'strict', latencySearch: search, settings } = test;
  return {
    preparation,
    // Fast preparation goes on from whatever state the drive is in.
    ...(preparation === 'strict' && {
      purged: purge !== undefined,
      fillPasses: purge && test.fillPasses,
      steadyRule: test.steadyState?.rule ?? null,
    }),
    // The demo's range is a fixed size on a small target, and a fixed share of a large one.
    range: run.options?.demoMode ? undefined : test.partitionBytes,
    runSeconds: askedSeconds(test),
    warmupSeconds: settings ? settings.warmupSeconds : Math.round(test.warmup?.seconds ?? 0),
    background: test.background?.length ?? 0,
    latencyTarget: search ? `${search.percent}% within ${search.maxLatencyNs / 1e6} ms` : null,
  };
}

function stepOf({ settings, backgroundLoads }: TestResult, run: RunRecord): Settings | undefined {
  if (!settings) return undefined;
  const { tracePaths } = settings;
  const hashes = (stem: unknown): string[] =>
    (run.recipe?.files ?? []).flatMap(({ path, sha256 }) =>
      path.startsWith(String(stem)) ? sha256.slice(0, 8) : [],
    );
  return {
    ...settings,
    // A trace is the same wherever it lies.
    tracePaths: Array.isArray(tracePaths) ? tracePaths.flatMap(hashes) : undefined,
    backgroundLoads: backgroundLoads?.map(({ workload }) => workload),
  };
}

/** As JSON: a cohort holds one for each result, and most of them are equal. */
export function methodOf(test: TestResult, run: RunRecord, shape: Shape): string {
  const ours = test.streams.every(({ workload }) => isWhole(workload)) && run.options !== undefined;
  const method: Method = {
    load: loadOf(test, shape),
    facts: ours ? factsOf(test, run) : undefined,
    step: stepOf(test, run),
  };
  const demo = run.options?.demoMode === true;
  return JSON.stringify(method, (key, value: unknown) =>
    HARMLESS_SETTINGS.has(key) || test.fitted?.includes(key) || (demo && key === 'percentUsed')
      ? undefined
      : value,
  );
}
