import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createIologRecorder } from '../../src/trace/record.js';
import { scratchDirectory } from '../support/scratch.js';

const io = (timeNs, operation, offsetBytes, lengthBytes) => ({ timeNs, operation, offsetBytes, lengthBytes });

test('the log begins at the first I/O, never goes back in time, and appears only when whole', async () => {
  const directory = scratchDirectory();
  const { sink, close } = createIologRecorder(join(directory, 'a.iolog'));
  sink([io(7e9, 'write', 4096, 512), io(7e9 + 20_000, 'flush', 0, 0)]);
  sink([io(7e9 + 10_000, 'read', 0, 512)]);
  expect(readdirSync(directory)).not.toContain('a.iolog');
  await close();
  expect(readdirSync(directory)).toEqual(['a.iolog']);
  expect(readFileSync(join(directory, 'a.iolog'), 'utf8').replaceAll('drivescore-replay.dat', 'F')).toBe(
    'fio version 3 iolog\n0 F add\n0 F open\n0 F write 4096 512\n20 F sync 0 0\n20 F read 0 512\n20 F close\n',
  );
});

test('a failure to write is reported by close, not thrown at the engine', async () => {
  const { sink, close } = createIologRecorder(join(scratchDirectory(), 'absent', 'a.iolog'));
  sink(Array(20_000).fill(io(0, 'read', 0, 512)));
  await expect(close()).rejects.toThrow(/Cannot write .*a\.iolog/);
});
