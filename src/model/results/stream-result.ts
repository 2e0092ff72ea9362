import { z } from 'zod';
import { workloadSchema } from '../workload/workload.js';
import { histogramSchema } from './histogram.js';
import { seriesSchema } from './series.js';

const amount = z.number().nonnegative();

export const latencySchema = z.object({
  minNs: amount.optional(),
  maxNs: amount.optional(),
  sumNs: amount.optional(),
  histogram: histogramSchema.optional(),
  percentiles: z
    .array(z.object({ percent: z.number(), ns: amount }))
    .optional()
    .describe('As stated by a tool that gives no histogram. They cannot be merged.'),
  completionOnly: z.boolean().optional().describe('The histogram and percentiles leave out a submission time that matters.'),
});
export type Latency = z.infer<typeof latencySchema>;

const directionResultSchema = z.object({
  ios: amount,
  bytes: amount,
  latency: latencySchema.optional(),
  series: seriesSchema.optional(),
});
export type DirectionResult = z.infer<typeof directionResultSchema>;

export const statedLatencySchema = z
  .object({ read: latencySchema, write: latencySchema, trim: latencySchema, all: latencySchema })
  .partial()
  .describe("Another tool's own merged figures, used where histograms cannot give them.");
export type StatedLatency = z.infer<typeof statedLatencySchema>;

export const streamResultSchema = z.object({
  name: z.string(),
  workload: workloadSchema.partial().describe("Whole in our own runs; as far as known from another tool's."),
  seconds: z.number().positive(),
  read: directionResultSchema.optional().describe('Absent when the stream did none.'),
  write: directionResultSchema.optional(),
  trim: directionResultSchema.optional(),
  undivided: directionResultSchema.optional().describe('Reads and writes that another tool counted together.'),
  statedLatency: statedLatencySchema.optional(),
  flushes: amount.optional(),
  flushLatency: latencySchema.optional(),
  threads: amount.optional(),
  seed: z.number().optional(),
  rangeBytes: amount.optional(),
  busiestThreadCpu: amount.optional().describe('Share of one CPU, 0 to 1, used by its busiest I/O thread.'),
  verifiedBytes: amount.optional().describe('Every check counts, also of a block that was checked before.'),
  readBackBytes: amount.optional().describe('The distinct bytes that the final pass of verify checked.'),
  lag: z
    .object({ meanSeconds: amount, maxSeconds: amount })
    .optional()
    .describe("How long after the trace's clock a replay issued its I/Os."),
});
export type StreamResult = z.infer<typeof streamResultSchema>;
