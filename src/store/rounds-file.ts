// The finished rounds of a loop whose tests have no results yet.
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { testResultSchema } from '../model/results/results.js';
import { writeAtomically } from '../system/write-atomically.js';

const roundSchema = testResultSchema.pick({
  generator: true,
  streams: true,
  warnings: true,
  counters: true,
  backgroundLoads: true,
});
export type CellRound = z.infer<typeof roundSchema>;

const savedRoundsSchema = z.object({
  endSeconds: z.array(z.number()),
  writtenBytes: z.number(),
  /** `values` are of every round, and `window` has the last few whole. */
  cells: z.array(z.object({ values: z.array(z.number()), window: z.array(roundSchema) })),
});
export type SavedRounds = z.infer<typeof savedRoundsSchema>;

/** `ordinal` is that of the loop's first test. */
const pathOf = (directory: string, ordinal: number): string => join(directory, `.rounds-${ordinal}.json`);

/** Without the file, resume only has more to do, so trouble with it stops nothing. */
export async function saveRounds(directory: string, ordinal: number, rounds: SavedRounds): Promise<void> {
  await writeAtomically(pathOf(directory, ordinal), JSON.stringify(rounds)).catch(() => undefined);
}

export function readRounds(directory: string, ordinal: number): Promise<SavedRounds | undefined> {
  return readFile(pathOf(directory, ordinal), 'utf8')
    .then((text) => savedRoundsSchema.parse(JSON.parse(text)))
    .catch(() => undefined);
}

export const dropRounds = (directory: string, ordinal: number): Promise<void> =>
  rm(pathOf(directory, ordinal), { force: true });
