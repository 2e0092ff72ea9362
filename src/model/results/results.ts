import { z } from 'zod';
import { FAULT_CAUSES } from '../errors.js';
import { answerSchema } from './answer.js';
import { driveSetupSchema } from './drive-setup.js';
import { countersSchema, healthCheckSchema, healthSchema } from './health.js';
import { PREPARATION_METHODS, steadyStateSchema } from './steady-state.js';
import { statedLatencySchema, streamResultSchema } from './stream-result.js';
import { warningSchema } from './warnings.js';

export const FORMAT_VERSION = 2;
const formatVersionSchema = z.literal([1, FORMAT_VERSION]);

const amount = z.number().nonnegative();

const deviceIdentitySchema = z.object({
  kind: z.enum(['disk', 'volume', 'directory', 'file', 'simulated', 'unknown']),
  path: z.string().optional(),
  model: z.string().optional(),
  serial: z.string().optional(),
  firmware: z.string().optional(),
  namespaceId: z.number().optional(),
  uniqueId: z
    .string()
    .optional()
    .describe('Names this target and no other, whatever its path: resume checks it.'),
  capacityBytes: amount.optional(),
  sectorBytes: amount.optional(),
  type: z.enum(['ssd', 'hdd']).optional(),
  setup: driveSetupSchema.optional(),
});
export type DeviceIdentity = z.infer<typeof deviceIdentitySchema>;

export const PURGE_METHODS = [
  'nvme-sanitize',
  'nvme-format',
  'nvme-format-crypto',
  'ata-secure-erase',
  'discard',
] as const;
export type PurgeMethod = (typeof PURGE_METHODS)[number];

const purgeRecordSchema = z.object({
  method: z.string(),
  seconds: amount.optional(),
  weakerBecause: z.string().optional().describe('Why a stronger method that the drive has was not used.'),
});
export type PurgeRecord = z.infer<typeof purgeRecordSchema>;

const limitsSchema = z.record(
  z.string(),
  z.object({ min: z.number().optional(), max: z.number().optional() }),
);
/** Bounds on a test's `Total` row, by column name. */
export type Limits = z.infer<typeof limitsSchema>;

const generatorSchema = z.object({
  name: z.string().describe('native, simulator, fio, diskspd or sqlio.'),
  version: z.string().optional(),
  backend: z.string().optional(),
  features: z.array(z.string()).optional().describe('The fast paths that the kernel granted.'),
});
export type Generator = z.infer<typeof generatorSchema>;

export const testResultSchema = z.object({
  formatVersion: formatVersionSchema,
  ordinal: z.int().describe("Place among the recipe's tests, from 1."),
  description: z.string(),
  status: z.enum(['complete', 'failed', 'skipped']).describe('Only a complete test has figures.'),
  discarded: z.boolean().optional().describe('Kept for resume, and left out of reports.'),
  failure: z
    .object({
      cause: z.enum(FAULT_CAUSES),
      message: z.string(),
      stream: z.string().optional(),
      offsetBytes: amount.optional(),
      phase: z.string().optional(),
      atSeconds: amount.optional().describe('From the start of the test.'),
      time: z.string().optional(),
    })
    .optional(),
  startedAt: z.string().optional().describe('ISO 8601. No figure depends on it.'),
  generator: generatorSchema.optional(),
  streams: z.array(streamResultSchema),
  statedLatency: statedLatencySchema.optional(),
  partitionBytes: amount.optional().describe('The space that the streams shared.'),
  preparation: z.enum(PREPARATION_METHODS).optional().describe('A drivescore result without it was strict.'),
  purge: purgeRecordSchema.optional(),
  fillPasses: amount.optional(),
  steadyState: steadyStateSchema.optional(),
  warmup: z.object({ seconds: z.number().positive(), ios: amount, bytes: amount }).optional(),
  counters: countersSchema.optional(),
  health: healthCheckSchema.optional(),
  cpuPercent: amount.optional().describe('Of the whole host, during the measurement.'),
  powerWatts: amount.optional(),
  maxTemperatureCelsius: z.number().optional(),
  statedQueueDepth: amount.optional().describe("The mean depth in another tool's counters."),
  placement: z
    .object({ mechanism: z.string().optional(), placed: z.boolean() })
    .optional()
    .describe('Present when a stream asked for placement.'),
  latencySearch: z
    .object({
      percent: z.number(),
      maxLatencyNs: amount,
      probes: z.array(z.object({ queueDepth: amount, iops: amount, latencyNs: amount })),
    })
    .optional(),
  background: z.array(z.string()).optional().describe('What ran beside it.'),
  backgroundLoads: z
    .array(streamResultSchema.pick({ name: true, workload: true, seconds: true }).extend({ ios: amount, bytes: amount }))
    .optional()
    .describe('What the loads beside it did during the measurement.'),
  settings: z.record(z.string(), z.unknown()).optional().describe("Its step's settings, but for the streams."),
  healthDamage: z.array(z.string()).optional().describe("How the drive's health got worse during the step."),
  limits: limitsSchema.optional(),
  answer: answerSchema.optional(),
  fitted: z.array(z.string()).optional().describe('The settings that its recipe fitted to this drive.'),
  warnings: z.array(warningSchema),
});
export type TestResult = z.infer<typeof testResultSchema>;

export const runRecordSchema = z.object({
  formatVersion: formatVersionSchema,
  testId: z.string(),
  status: z.enum(['running', 'complete', 'interrupted', 'failed']).describe('A killed run stays "running".'),
  drivescoreVersion: z.string().optional(),
  startedAt: z.string().optional(),
  finishedAt: z.string().optional(),
  host: z
    .object({ name: z.string(), system: z.string(), cpu: z.string(), cores: amount, node: z.string() })
    .partial(),
  device: deviceIdentitySchema,
  health: healthSchema.optional().describe('Before the first step.'),
  recipe: z
    .object({
      name: z.string(),
      path: z.string(),
      files: z.array(z.object({ path: z.string(), sha256: z.string(), text: z.string().optional() })),
    })
    .optional(),
  options: z.record(z.string(), z.unknown()).optional(),
  seed: z.number().optional(),
  plannedTests: z.int().optional(),
  plan: z
    .array(testResultSchema.pick({ ordinal: true, description: true, discarded: true, limits: true }).extend({ step: z.int() }))
    .optional()
    .describe("Every test of the recipe, whichever steps were chosen."),
  stepFailures: z
    .array(z.object({ step: z.int(), cause: z.enum(FAULT_CAUSES).optional(), message: z.string(), redone: z.boolean().optional() }))
    .optional()
    .describe("Of any attempt, where no test's file holds them."),
  warnings: z.array(warningSchema),
});
export type RunRecord = z.infer<typeof runRecordSchema>;
export type PlannedTest = NonNullable<RunRecord['plan']>[number];
