import { expect, test } from 'vitest';
import { drivescore } from '../support/cli.js';

test.concurrent.each([
  ['run --taget sim:', 'Unknown flag --taget. Did you mean --target? See "drivescore run --help".'],
  ['plan --target sim: --no-purg', 'Did you mean --no-purge? See "drivescore plan --help".'],
  ['fleet status --inventry a', 'Did you mean --inventory? See "drivescore fleet status --help".'],
  ['report a --zzzz=1', 'Unknown flag --zzzz. See "drivescore report --help".'],
])('"%s" is answered in the terms of its own command', async (line, message) => {
  const { exitCode, stderr } = await drivescore(line.split(' '));
  expect(stderr).toContain(message);
  expect(exitCode).toBe(2);
});
