import { z } from 'zod';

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
