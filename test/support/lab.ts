import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { drivescore } from './cli.js';
import { writeFiles } from './recipe-files.js';
import { reportedRows } from './tool-outputs.js';

/** A folder with these files and an empty `target/`, and the command line run in it. */
export function lab(files) {
  const cwd = dirname(writeFiles(files));
  const path = (...parts) => join(cwd, ...parts);
  mkdirSync(path('target'));
  /** The arguments are the words of `line`. The run is saved as `results/<id>`. */
  const start = (line, id = 'one') => drivescore([...line.split(' '), `--test-id=${id}`], { cwd });
  return {
    cwd,
    path,
    start,
    /** Runs to a clean end, and gives the report's rows. */
    async run(line, id = 'one') {
      const { exitCode, stderr } = await start(line, id);
      expect(exitCode, stderr).toBe(0);
      return { stderr, rows: await reportedRows(path('results', id)) };
    },
  };
}
