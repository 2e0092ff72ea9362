import { z } from 'zod';
import { linkSchema } from './drive-setup.js';

const counterSchema = z.object({
  count: z
    .string()
    .regex(/^\d{1,40}$/)
    .describe('The raw value in decimal: it can exceed 2^53.'),
  unitBytes: z.number().positive().describe('Bytes per count.'),
  stepBytes: z
    .number()
    .positive()
    .optional()
    .describe('The smallest change it shows, if more than one count.'),
  source: z.string().describe('The log page or attribute.'),
});
export type WriteCounter = z.infer<typeof counterSchema>;

/** The least by which a counter moves. */
export const stepBytesOf = ({ unitBytes, stepBytes = 0 }: WriteCounter): number => Math.max(unitBytes, stepBytes);

const faultCountsSchema = z
  .object({
    mediaErrors: z.number().describe('Data that the drive could not recover.'),
    uncorrectableReads: z.number(),
    pendingSectors: z.number().describe('Unreadable until they are written again.'),
    badBlocks: z.number().describe('Retired NAND blocks, or reallocated sectors.'),
    badSystemBlocks: z.number(),
    endToEndErrors: z.number().describe("Detected on the drive's own data path."),
    endToEndCorrected: z.number(),
    linkErrors: z.number().describe('PCIe correctable or SATA CRC errors, as the drive counts them.'),
    linkRetrains: z.number(),
    hostLinkErrors: z.number().describe('Correctable PCIe errors, as the kernel counts them.'),
    hostLinkFailures: z.number().describe('Uncorrectable ones.'),
    hotMinutes: z.number().describe('Above the warning or critical temperature.'),
  })
  .partial();
export type FaultCounts = z.infer<typeof faultCountsSchema>;

export const healthSchema = z.object({
  collector: z.string(),
  hostWritten: counterSchema.optional(),
  nandWritten: counterSchema.optional(),
  missingReason: z.string().optional().describe('Why a write counter is absent.'),
  temperatureCelsius: z.number().optional(),
  throttleEvents: z.number().optional().describe('Lifetime count.'),
  throttleSeconds: z.number().optional().describe('Lifetime total.'),
  wearRange: z.number().optional().describe('Most less fewest erase cycles of any block.'),
  ratedCycles: z.number().optional(),
  rawCapacityBytes: z.number().optional(),
  modelFamily: z.string().optional(),
  criticalWarning: z.number().optional().describe("NVMe's bits. A failed SMART status counts as bit 2."),
  sparePercent: z.number().optional(),
  faults: faultCountsSchema.optional().describe('Lifetime counts.'),
  link: linkSchema.optional(),
});
/** What a drive says about itself at one moment. */
export type Health = z.infer<typeof healthSchema>;

export const counterSampleSchema = z.object({
  health: healthSchema,
  applicationBytes: z
    .number()
    .optional()
    .describe('Bytes that the engine had written when the drive was asked.'),
  applicationSlackBytes: z
    .number()
    .optional()
    .describe('How far off that can be, since I/O went on meanwhile.'),
  atSeconds: z.number().optional().describe('On the same clock as the other sample of the test.'),
});
export type CounterSample = z.infer<typeof counterSampleSchema>;

const refreshSchema = z.object({
  count: counterSchema.shape.count,
  applicationBytes: z.number(),
  applicationSlackBytes: z.number(),
  atSeconds: z.number(),
});
/** A moment at which a lagging counter was seen to catch up. */
export type Refresh = z.infer<typeof refreshSchema>;

export const WRITE_COUNTERS = ['hostWritten', 'nandWritten'] as const;
export type WriteCounterName = (typeof WRITE_COUNTERS)[number];

export const countersSchema = z.object({
  before: counterSampleSchema,
  after: counterSampleSchema,
  lagging: z
    .partialRecord(z.enum(WRITE_COUNTERS), z.array(refreshSchema))
    .optional()
    .describe('The counters that the drive refreshes only now and then, and the refreshes in the measurement.'),
});
export type Counters = z.infer<typeof countersSchema>;

export const healthCheckSchema = z.object({
  before: healthSchema.describe('At the end of the previous test, so that preparation is covered too.'),
  after: healthSchema,
});
export type HealthCheck = z.infer<typeof healthCheckSchema>;
