import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createDiskSpdEngine } from '../../../src/engine/diskspd/engine.js';
import { packagePath } from '../../../src/system/package.js';
import { guardedFile, randomWrites, startLoad } from '../../support/generator-loads.js';
import { isLinux } from '../../support/needs.js';
import { isRunning } from '../../support/processes.js';
import { scratchDirectory } from '../../support/scratch.js';

const REPORT = `cat '${packagePath('test/fixtures/tools/diskspd.xml')}'`;

/** Two streams on a shell script that stands in for DiskSpd, and runs `body`. */
async function standIn(body, version = '2.2.0') {
  const script = join(scratchDirectory(), 'diskspd');
  const lines = ['#!/bin/sh', `[ "$1" = '-?' ] && echo 'version ${version} (2024/06/03)' && exit 1`, body];
  writeFileSync(script, lines.join('\n'), { mode: 0o755 });
  vi.stubEnv('DRIVESCORE_DISKSPD', script);
  const target = guardedFile([randomWrites({ compressibility: 50 }), randomWrites()]);
  return { ...target, load: await startLoad(createDiskSpdEngine, target, { hangSeconds: 1 }) };
}

afterEach(() => void vi.unstubAllEnvs());

describe.skipIf(!isLinux)('a stand-in for DiskSpd', () => {
  test('gets a profile and compressible data, and its report becomes the streams', async () => {
    const { load, directory } = await standIn(
      `printf %s "$1" > ../flags; gzip < 50_pct_comp.bin | wc -c > ../packed; ${REPORT}`,
    );
    const { streams, generator } = await load.measure({ seconds: 60 });
    const saved = (name) => readFileSync(join(directory, name), 'utf8').trim();
    expect(generator).toMatchObject({ name: 'diskspd', version: '2.2.0' });
    expect(streams).toMatchObject([
      { name: 'stream 1', write: { ios: 10_000 } },
      { name: 'stream 2', read: { ios: 48_000 }, write: { ios: 16_000 } },
    ]);
    expect(saved('flags')).toMatch(/^-X.*\\0001-test.test.diskspd-profile.xml$/);
    expect(Number(saved('packed')) / 2 ** 25).toBeCloseTo(0.5, 1);
    expect(readdirSync(directory)).toContain('0001-test.test.diskspd.xml');
  });

  test.each([
    ['crashes', 'kill -KILL $$', 'generator-failed', /killed by SIGKILL/],
    [
      'fails',
      'echo "Error opening file: a.dat [5]"; exit 1',
      'generator-failed',
      /status 1: Error opening file/,
    ],
    ['leaves half a report', `${REPORT} | head -c 900`, 'incomplete', /ends before its results do/],
  ])('that %s fails the test', async (_, body, cause, message) => {
    await expect((await standIn(body)).load.measure({ seconds: 60 })).rejects.toMatchObject({
      details: { cause },
      message: expect.stringMatching(message),
    });
  });

  test('that hangs is ended, and fails the test', async () => {
    const { load, directory } = await standIn('echo $$ > ../pid; exec sleep 600');
    await expect(load.measure({ seconds: 3 })).rejects.toMatchObject({
      details: { cause: 'generator-hung' },
    });
    expect(isRunning(readFileSync(join(directory, 'pid'), 'utf8').trim())).toBe(false);
  });

  test('that is too old is refused', async () => {
    await expect(standIn('', '2.0.15')).rejects.toThrow(/is DiskSpd 2.0.15. Install 2.0.17 or later/);
  });
});
