import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { RunOptions } from '../runner/options.js';
import { readJsonFile } from '../system/json-file.js';
import { writeAtomically } from '../system/write-atomically.js';
import type { Rack } from './rack.js';

/** Hidden, so that a report on the directory does not try it as some tool's output. */
const RACK_FILE = '.rack.json';

const rackRecord = z.object({
  workingDirectory: z.string(),
  warnings: z.array(z.string()),
  runs: z.array(
    z.object({
      name: z.string().regex(/^[\w-]+$/),
      // They are checked when they are used, as a new run's are.
      options: z.custom<RunOptions>((options) => typeof options === 'object' && options !== null),
    }),
  ),
});

export function isRackDirectory(directory: string): boolean {
  return existsSync(join(directory, RACK_FILE));
}

export function readRackRecord(directory: string): Pick<Rack, 'workingDirectory' | 'warnings' | 'runs'> {
  return readJsonFile(join(directory, RACK_FILE), rackRecord);
}

export function writeRackRecord({ directory, workingDirectory, warnings, runs }: Rack): Promise<void> {
  return writeAtomically(
    join(directory, RACK_FILE),
    JSON.stringify({ workingDirectory, warnings, runs }, undefined, 2),
  );
}
