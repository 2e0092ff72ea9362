import { GIB, MIB } from './units.js';

/** Input beyond these is refused at once. All are well above real use; docs/reliability.md lists them. */
export const BOUNDS = {
  steps: 20_000,
  streams: 256,
  queueDepth: 2048,
  threadsPerStream: 256,
  minBlockSizeBytes: 512,
  maxBlockSizeBytes: 16 * MIB,
  /** Depth times block size, summed over a test's streams: the memory that its buffers take. */
  inFlightBytes: 8 * GIB,
  includeDepth: 16,
  /** Recipes, profiles, job files, limits and policies. */
  inputFileBytes: 16 * MIB,
  /** Results and other tools' logs. Traces are streamed, and have no bound. */
  resultFileBytes: 256 * MIB,
  /** How long a recipe may compute between two steps of the plan pass. */
  planStallSeconds: 10,
} as const;
