// Conditions for `test.skipIf(!...)`. A skip is visible in the output, and fails the run in CI.
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findTool } from '../../src/system/tool.js';

const samples = process.env.DRIVESCORE_SAMPLES;

export const hasSamples = samples !== undefined && existsSync(samples);
export const samplePath = (...parts) => join(samples ?? 'no-samples', ...parts);
export const hasTools = (...names) => names.every((name) => findTool(name) !== undefined);
export const isLinux = process.platform === 'linux';
export const isRoot = process.getuid?.() === 0;

/** The folder of programs of a conda-forge package that `.ci/run` installs, if it is there. */
export function newerPrograms(name) {
  const root = process.env.DRIVESCORE_PROGRAMS ?? join(tmpdir(), 'drivescore-programs');
  return [join(root, name, 'bin')].find(existsSync);
}
