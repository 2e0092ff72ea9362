import { z } from 'zod';
import type { PerDirection } from './directions.js';

export * from './directions.js';

const perDirection = <T extends z.ZodType>(schema: T): z.ZodObject<PerDirection<T>> =>
  z.object({ read: schema, write: schema, trim: schema });

const distributionSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('uniform') }),
  z.object({ kind: z.literal('no-repeat') }),
  z.object({ kind: z.literal('zipf'), theta: z.number(), center: z.number().optional() }),
  z.object({ kind: z.literal('pareto'), power: z.number(), center: z.number().optional() }),
  z.object({ kind: z.literal('normal'), deviationPercent: z.number(), center: z.number().optional() }),
  z.object({
    kind: z.literal('zoned'),
    zones: z.array(z.object({ accessPercent: z.number(), rangePercent: z.number() })),
  }),
]);
/** How random offsets are drawn. The parameters are fio's; `center` is a fraction of the range. */
export type Distribution = z.infer<typeof distributionSchema>;

const sizeMixSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('split'),
    sizes: z.array(z.object({ bytes: z.number(), percent: z.number() })),
  }),
  z.object({ kind: z.literal('range'), minBytes: z.number(), maxBytes: z.number() }),
]);
/** A range draws uniformly among the multiples of its smallest size. */
export type SizeMix = z.infer<typeof sizeMixSchema>;

export const workloadSchema = z.object({
  writePercentage: z.number(),
  trimPercentage: z.number().describe('Reads are what writes and trims leave.'),
  accessPattern: z.enum(['random', 'sequential']),
  percentRandom: z
    .number()
    .optional()
    .describe('Only for a mix: the other I/Os follow on from the last one.'),
  percentRandomByDirection: perDirection(z.number()).optional().describe('percentRandom is then their mean.'),
  cursorPerDirection: z.boolean().optional().describe('Each direction follows on from its own last I/O.'),
  distribution: perDirection(distributionSchema).optional().describe('Uniform when absent.'),
  strideBytes: z
    .number()
    .optional()
    .describe('From the start of one sequential I/O to the start of the next.'),
  blockSizeBytes: z.number().describe('The size of every I/O or, with blockSizes, of the largest.'),
  blockSizes: perDirection(sizeMixSchema).optional(),
  alignmentBytes: z.number().describe('Random offsets are multiples of this.'),
  queueDepth: z.number().describe("The stream's total over its threads."),
  threads: z.number().optional(),
  cpus: z.array(z.number()).optional(),
  direct: z.boolean(),
  writeThrough: z.boolean(),
  compressibility: z.number().describe('Percent of each 4 KiB that is zeros.'),
  dedupePercentage: z.number().describe('Percent of writes that repeat earlier data.'),
  rateLimit: z.object({ unit: z.enum(['bytes', 'ios']), perSecond: z.number() }).optional(),
  arrivals: z.enum(['even', 'poisson']).describe('How a rate limit spaces the I/Os.'),
  think: z.object({ seconds: z.number(), burstIos: z.number() }).optional().describe('Per thread.'),
  flushEveryWrites: z.number().optional().describe('Per thread.'),
  verify: z.boolean(),
  placement: z.number().optional().describe('From 1.'),
  share: z
    .object({ number: z.number(), of: z.number() })
    .optional()
    .describe('Which of that many equal parts of the target it uses. Absent: one of its own.'),
  startBytes: z.number().optional().describe("Where the stream's range begins within its share."),
  startPercent: z.number().optional().describe('Of its share; added to startBytes.'),
  startAlignmentBytes: z.number().optional().describe('A start in percent is rounded up to this.'),
  lengthPercent: z.number().optional().describe('Of its share; in place of lengthBytes.'),
  lengthBytes: z.number().optional().describe("How much of its share the stream's range covers."),
  ioLimitBytes: z.number().optional().describe('The stream ends after transferring this much.'),
  ioLimitPercent: z.number().optional().describe('Of its range, which ioLimitBytes was derived from.'),
  delaySeconds: z.number().optional().describe('The stream starts this long after the measurement does.'),
  runSeconds: z.number().optional().describe('The stream ends this long after its own start.'),
  invalidate: z.boolean().optional().describe('Its range is dropped from the page cache before it starts.'),
  flushAtEnd: z.boolean().optional().describe('It ends with a flush, whose time counts in its seconds.'),
  patternHex: z.string().optional().describe('Writes repeat these bytes.'),
  priority: z
    .object({ class: z.enum(['realtime', 'best-effort', 'idle']), level: z.number() })
    .optional()
    .describe("The kernel's I/O priority; level 0 is the highest."),
  poll: z.boolean().optional().describe('Completions are polled for.'),
  passthrough: z.boolean().optional().describe('I/O is to go as NVMe commands, where the target allows it.'),
});
/** What one stream does, with every default filled in and every unit resolved. */
export type Workload = z.infer<typeof workloadSchema>;

export interface Stream {
  name: string;
  workload: Workload;
}

type Essentials = Pick<Workload, 'writePercentage' | 'accessPattern' | 'blockSizeBytes' | 'queueDepth'>;

export function plainWorkload(settings: Essentials & Partial<Workload>): Workload {
  return {
    trimPercentage: 0,
    alignmentBytes: settings.blockSizeBytes,
    direct: true,
    writeThrough: false,
    compressibility: 0,
    dedupePercentage: 0,
    arrivals: 'even',
    verify: false,
    ...settings,
  };
}
