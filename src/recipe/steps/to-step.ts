import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { FITTED_SETTINGS } from '../../model/results/harmless.js';
import type {
  BackgroundTask,
  Preparation,
  ReplayStep,
  Reported,
  RoundsStep,
  Step,
  TestStep,
} from '../../model/workload/steps.js';
import { checkOptions } from '../options/check-options.js';
import { toSteadySettings } from '../options/steady-options.js';
import * as schemas from '../options/step-options.js';
import type { StepOrigin } from '../program.js';
import { readProfile } from './diskspd-profile.js';
import { toStreams } from './to-streams.js';

type CheckedTest = z.output<typeof schemas.testOptions>;

function toLoad(
  options: z.output<typeof schemas.preconditionOptions>,
  origin: StepOrigin,
): ReturnType<typeof readProfile> {
  const { xmlProfile, targetCount } = options;
  if (xmlProfile !== undefined) return readProfile({ ...options, xmlProfile }, origin);
  const streams = toStreams(options);
  if (targetCount !== undefined && targetCount !== streams.length) {
    throw new InputError(
      `a target count of ${targetCount} needs an XML profile with that many targets. Name one.`,
    );
  }
  return { streams };
}

function toReported({
  description,
  limits,
  discardResults = false,
  answer,
  fitted,
}: Pick<CheckedTest, keyof Reported>): Reported {
  return {
    description,
    limits,
    discardResults,
    answer,
    fitted: fitted?.flatMap((name) => FITTED_SETTINGS[name]),
  };
}

function toPreparation(options: Pick<CheckedTest, keyof Preparation>): Preparation {
  const { preparation, purge, initialize, precondition, percentUsed = 100 } = options;
  return {
    preparation,
    purge,
    initialize,
    precondition,
    percentUsed,
    steadyState: toSteadySettings(options.steadyState),
  };
}

function toTest(options: CheckedTest, origin: StepOrigin): TestStep {
  const load = toLoad(options, origin);
  const { streams } = load;
  const { endEarly, latencyTarget, runTime: runSeconds = load.runSeconds } = options;
  const limited = streams.filter(
    ({ workload }) => (workload.ioLimitBytes ?? workload.runSeconds) !== undefined,
  ).length;
  if (runSeconds === undefined && limited < streams.length)
    throw new InputError("runTime is missing. Add it, like '60s'.");
  if (latencyTarget && (streams.length > 1 || limited > 0)) {
    throw new InputError(
      'latencyTarget searches the depth of one stream without ioSize or duration. Give it its own test.',
    );
  }
  return {
    kind: 'test',
    ...toReported(options),
    ...toPreparation(options),
    streams,
    warmupSeconds: options.warmupTime ?? load.warmupSeconds ?? 0,
    runSeconds,
    endEarly: endEarly && {
      capacitiesWritten: endEarly.capacitiesWritten,
      whenSteady: endEarly.whenSteady ?? false,
    },
    latencyTarget: latencyTarget && {
      percent: latencyTarget.percentile,
      maxLatencyNs: latencyTarget.max * 1e9,
      probeSeconds: latencyTarget.probeTime ?? Math.min(30, runSeconds! / 4),
    },
    recordTrace: options.recordTrace ?? false,
  };
}

const TRACKED_UNITS = { iops: 'IOPS', bandwidth: 'MB/s', latency: 'ms' } as const;

function toRounds(options: z.output<typeof schemas.roundsOptions>): RoundsStep {
  const { description, purge, initialize, percentUsed = 100, cellTime = 60, maxRounds = 25 } = options;
  if (!options.cells.some(({ track }) => track)) {
    throw new InputError("no cell is tracked. Add track: 'iops' to those that must be steady.");
  }
  const cells = options.cells.map((cell) => ({
    ...toReported(cell),
    streams: toStreams(cell),
    track: cell.track && TRACKED_UNITS[cell.track],
  }));
  return {
    kind: 'rounds',
    description,
    preparation: options.preparation,
    purge,
    initialize,
    percentUsed,
    cells,
    cellSeconds: cellTime,
    maxRounds,
  };
}

function toReplay(options: z.output<typeof schemas.replayOptions>, { at }: StepOrigin): ReplayStep {
  const { speed = 1, noStalls = false, iterations = 1, enableWrites = false, scale = 1, skip = [] } = options;
  const { deviceMap, cpus, align: alignBytes, queueDepth = 256, direct = true } = options;
  return {
    kind: 'replay',
    ...toReported(options),
    ...toPreparation({ ...options, precondition: options.precondition ?? false }),
    traceColumns: options.traceColumns,
    tracePaths: [options.trace].flat().map((path) => resolve(dirname(at.file), path)),
    ...{
      speed,
      noStalls,
      iterations,
      enableWrites,
      deviceMap,
      cpus,
      scale,
      alignBytes,
      skip,
      queueDepth,
      direct,
    },
  };
}

function toTask(options: z.output<typeof schemas.backgroundOptions>): BackgroundTask {
  const { description, command, load, flushEvery, pollHealthEvery } = options;
  const tasks: BackgroundTask[] = [];
  if (command !== undefined) tasks.push({ kind: 'command', command });
  if (load) tasks.push({ kind: 'load', stream: { ...toStreams(load)[0]!, name: description } });
  if (flushEvery) tasks.push({ kind: 'flush', everySeconds: flushEvery });
  if (pollHealthEvery) tasks.push({ kind: 'health', everySeconds: pollHealthEvery });
  if (tasks.length !== 1)
    throw new InputError('give exactly one of command, load, flushEvery and pollHealthEvery.');
  return tasks[0]!;
}

/** From options as a recipe spells them to a step with every default filled in. */
export function toStep(kind: Step['kind'], input: unknown, origin: StepOrigin): Step {
  switch (kind) {
    case 'test':
      return toTest(checkOptions(schemas.testOptions, input), origin);
    case 'rounds':
      return toRounds(checkOptions(schemas.roundsOptions, input));
    case 'replay':
      return toReplay(checkOptions(schemas.replayOptions, input), origin);
    case 'initialize': {
      const { percentUsed = 100, streams = 1 } = checkOptions(schemas.initializeOptions, input ?? {});
      return { kind, percentUsed, streams };
    }
    case 'precondition': {
      const options = checkOptions(schemas.preconditionOptions, input);
      const { preparation, percentUsed, steadyState } = toPreparation(options);
      return { kind, streams: toLoad(options, origin).streams, preparation, percentUsed, steadyState };
    }
    case 'idle':
      return { kind, seconds: checkOptions(schemas.idleOptions, input).time };
    case 'exec': {
      const { description, command, timeout } = checkOptions(schemas.execOptions, input);
      return {
        kind,
        description: description ?? [command].flat().join(' '),
        command,
        timeoutSeconds: timeout,
      };
    }
    case 'background': {
      const options = checkOptions(schemas.backgroundOptions, input);
      return { kind, description: options.description, task: toTask(options) };
    }
    case 'purge':
    case 'stopBackground':
      checkOptions(z.strictObject({}), input ?? {});
      return { kind };
  }
}
