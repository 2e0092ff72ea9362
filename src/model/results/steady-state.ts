import { z } from 'zod';

export const STEADY_RULES = ['written', 'snia', 'iops', 'iops_slope', 'bw', 'bw_slope'] as const;
export type SteadyRule = (typeof STEADY_RULES)[number];

export const PREPARATION_METHODS = ['strict', 'fast'] as const;
/** `strict` purges and fills before each test. `fast` prepares only when a test needs another state. */
export type PreparationMethod = (typeof PREPARATION_METHODS)[number];

/** What the user chose; the rule's own defaults fill the rest. */
export interface SteadySettings {
  rule: SteadyRule;
  /** The shortest round. */
  roundSeconds?: number;
  maxRounds?: number;
  /** A limit on ageing and rounds together. */
  maxSeconds?: number;
  /** For fio's rules: `ss_dur`. */
  windowSeconds?: number;
  /** For fio's rules: a percentage of the mean, or else IOPS or bytes a second. */
  tolerance?: { value: number; relative: boolean };
}

export const steadyStateSchema = z.object({
  rule: z.string(),
  verdict: z.enum(['steady', 'not-steady', 'assumed']),
  reason: z.string().optional().describe('The limit that was hit, when not steady.'),
  seconds: z.number().nonnegative().describe('The one pass, ageing and rounds together.'),
  bytesWritten: z.number().optional(),
  inherited: z.boolean().optional().describe('The test before left the drive in this state.'),
  writeAmplification: z.number().optional().describe('Over the last rounds that turned the drive over.'),
  onePass: z
    .object({ seconds: z.number(), bytesWritten: z.number(), spareShare: z.number() })
    .optional()
    .describe('The state was written directly, for this much spare flash per byte of data.'),
  ageing: z
    .object({
      seconds: z.number(),
      bytesWritten: z.number(),
      roundIops: z.array(z.number()).optional().describe('Of all its streams, where rounds ended it.'),
    })
    .optional(),
  roundEndSeconds: z.array(z.number()).describe('When each round ended, from the start of the first.'),
  windowRounds: z.int().optional().describe('How many of the last rounds the verdict rests on.'),
  streams: z.array(
    z.object({
      name: z.string(),
      unit: z.enum(['IOPS', 'MB/s', 'ms']),
      rounds: z.array(z.number()),
      steady: z.boolean(),
    }),
  ),
});
export type SteadyState = z.infer<typeof steadyStateSchema>;
