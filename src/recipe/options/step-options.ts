import { z } from 'zod';
import { BOUNDS } from '../../model/input-bounds.js';
import { FITTED_SETTINGS } from '../../model/results/harmless.js';
import { IO_OPERATIONS } from '../../model/workload/io-record.js';
import { answerOption } from './answer-option.js';
import { limitsOption } from './limits-option.js';
import { preparationOption, steadyStateOptions } from './steady-options.js';
import { streamOptions, workloadOptions } from './stream-options.js';
import {
  between,
  choice,
  cpuList,
  flag,
  positivePercent,
  positiveTime,
  size,
  text,
  time,
  wholeNumber,
} from './values.js';

const list = <T extends z.ZodType>(item: T): z.ZodArray<T> =>
  z.array(item, 'must be an array').min(1, 'must not be empty');

const load = {
  ...workloadOptions.partial().shape,
  streams: list(streamOptions.partial())
    .optional()
    .describe('Several workloads side by side. Workload options on the test are their defaults.'),
  xmlProfile: text
    .optional()
    .describe("A DiskSpd profile to take the streams from: a path, or a shipped template's name."),
  targetCount: wholeNumber(1, BOUNDS.streams)
    .optional()
    .describe('Checked against the targets in `xmlProfile`.'),
};

const percentUsed = positivePercent
  .optional()
  .describe('How much of the target the streams share. Default 100.');
const steadyState = steadyStateOptions.optional().describe('The steady-state rule and its limits.');

const filling = {
  preparation: preparationOption,
  purge: flag
    .optional()
    .describe('Erase the drive first. Default: before each test on an SSD, once on an HDD.'),
  initialize: flag
    .optional()
    .describe('Fill it first. Default: twice for each test on a whole SSD, otherwise once.'),
  percentUsed,
};

const preparation = {
  ...filling,
  precondition: flag.optional().describe('Run to steady state first. Default: on an SSD.'),
  steadyState,
};

const reported = {
  description: text.describe('Names the test in reports. Unique within the recipe.'),
  limits: limitsOption
    .optional()
    .describe("Bounds on the `Total` row by column: `{ 'IOPS Total': { min: 100_000 } }`."),
  discardResults: flag.optional().describe('Leave it out of reports.'),
  answer: answerOption.optional().describe('Its part in a table and chart at the top of the report.'),
};

export const testOptions = z.strictObject({
  ...reported,
  runTime: positiveTime
    .optional()
    .describe('How long to measure. Required unless every stream has `ioSize` or `duration`.'),
  warmupTime: time.optional().describe('Unmeasured time just before. Default 0.'),
  ...preparation,
  ...load,
  endEarly: z
    .strictObject({ capacitiesWritten: between(0.001, 1000).optional(), whenSteady: flag.optional() })
    .optional()
    .describe('`{ capacitiesWritten: 4, whenSteady: true }` ends the measurement at whichever comes first.'),
  latencyTarget: z
    .strictObject({ percentile: positivePercent, max: positiveTime, probeTime: positiveTime.optional() })
    .optional()
    .describe(
      "`{ percentile: 99, max: '2ms' }` measures at the depth, up to `queueDepth`, with the most IOPS within it.",
    ),
  fitted: list(choice(Object.keys(FITTED_SETTINGS) as (keyof typeof FITTED_SETTINGS)[]))
    .optional()
    .describe(
      "Of `'rateLimit'`, `'queueDepth'`, `'burst'` and `'placement'`, those that the recipe fits to each drive, so that they may differ.",
    ),
  recordTrace: flag.optional().describe('Save the measured I/Os beside the results, as a fio iolog.'),
});

const { description, blockSize, writePercentage, accessPattern, queueDepth } = {
  ...reported,
  ...workloadOptions.shape,
};

export const matrixOptions = testOptions
  .omit({ blockSize: true, writePercentage: true, accessPattern: true, queueDepth: true })
  .omit({ streams: true, xmlProfile: true, targetCount: true })
  .extend({
    description: description.optional().describe("Put before each test's generated name."),
    accessPatterns: list(accessPattern).describe('The outermost loop.'),
    writePercentages: list(writePercentage).describe('The second loop.'),
    blockSizes: list(blockSize).describe('The third loop.'),
    queueDepths: list(queueDepth).describe('The innermost loop.'),
  });

const cellOptions = z.strictObject({
  ...reported,
  ...workloadOptions.shape,
  track: choice(['iops', 'bandwidth', 'latency']).optional(),
});

export const roundsOptions = z.strictObject({
  description: text.describe('Names the loop in the plan and the live view.'),
  cells: list(cellOptions).describe(
    "Workloads with a `description`, each reported as a test. `track: 'iops'`, `'bandwidth'` or `'latency'` marks those that must be steady.",
  ),
  cellTime: positiveTime.optional().describe('How long each cell runs in a round. Default 60 s.'),
  maxRounds: wholeNumber(5, 1000).optional().describe('Give up after this many. Default 25.'),
  ...filling,
});

export const replayOptions = z.strictObject({
  ...reported,
  trace: z
    .union([text, list(text)], 'must be a path, or an array of paths')
    .describe('The trace, or its files, relative to the recipe.'),
  traceColumns: z
    .string()
    .optional()
    .describe("A CSV trace's columns: `'time=1:us,operation=2,offset=3,length=4'`."),
  speed: between(0.001, 1e6).optional().describe('The acceleration factor. Default 1.'),
  noStalls: flag.optional().describe("Ignore the trace's timing."),
  iterations: wholeNumber(1, 1e6).optional().describe('Default 1.'),
  enableWrites: flag.optional().describe('Writes and trims are skipped unless this is true.'),
  deviceMap: z
    .record(z.string(), wholeNumber(1, BOUNDS.streams))
    .optional()
    .describe("Traced device or file to share of the target: `{ '8,0': 1 }`. Default: a share each."),
  cpus: cpuList
    .optional()
    .describe('A pinned stream for each of these CPUs; traced CPUs are folded onto them.'),
  scale: between(1, 1e9).optional().describe('Divide offsets by this.'),
  align: size.optional().describe('Round offsets down to a multiple of this.'),
  skip: z
    .array(choice(IO_OPERATIONS))
    .optional()
    .describe("Any of `'read'`, `'write'`, `'trim'`, `'flush'`."),
  queueDepth: queueDepth.optional().describe('The most I/Os in flight. Default 256.'),
  direct: workloadOptions.shape.direct,
  ...preparation,
  precondition: flag.optional().describe("Run the trace's mix to steady state first. Default false."),
});

export const initializeOptions = z.strictObject({
  percentUsed,
  streams: wholeNumber(1, BOUNDS.streams).optional().describe('How many shares to lay out. Default 1.'),
});

export const preconditionOptions = z.strictObject({
  ...load,
  preparation: preparationOption,
  percentUsed,
  steadyState,
});

export const idleOptions = z.strictObject({ time });

const command = z
  .union(
    [z.string().min(1), list(z.string())],
    'must be a command line, or an array of a program and its arguments',
  )
  .describe('A line for the shell, or an array of a program and its arguments, which no shell sees.');

export const execOptions = z.strictObject({
  description: text.optional().describe('Default: the command.'),
  command,
  timeout: positiveTime.optional().describe('Default: none.'),
});

export const backgroundOptions = z.strictObject({
  description: text.describe('Shown in the `Background Processes` column.'),
  command: command.optional(),
  load: workloadOptions.optional().describe("Unmeasured I/O on the first stream's share, beside each test."),
  flushEvery: positiveTime.optional().describe('Flush the target at this interval.'),
  pollHealthEvery: positiveTime.optional().describe("Read the drive's health at this interval."),
});

export type TestOptions = z.input<typeof testOptions>;
export type MatrixOptions = z.input<typeof matrixOptions>;
export type RoundsOptions = z.input<typeof roundsOptions>;
export type ReplayOptions = z.input<typeof replayOptions>;
export type InitializeOptions = z.input<typeof initializeOptions>;
export type PreconditionOptions = z.input<typeof preconditionOptions>;
export type ExecOptions = z.input<typeof execOptions>;
export type BackgroundOptions = z.input<typeof backgroundOptions>;
