import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A new directory that is removed when the running test ends. */
export function scratchDirectory() {
  const path = mkdtempSync(join(tmpdir(), 'drivescore-test-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}
