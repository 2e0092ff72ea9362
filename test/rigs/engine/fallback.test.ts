// strace makes the calls fail that a container, an old kernel or a low memlock limit would refuse.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../../src/system/package.js';
import { hasTools } from '../../support/needs.js';
import { storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

async function traced(straceFlags, flags = []) {
  const cwd = scratchDirectory();
  const recipe = writeRecipe(
    "await test({ ...w, description: 'a', queueDepth: 2, initialize: false });",
    cwd,
  );
  const run = ['run', recipe, ...'--target . --size 8M --no-precondition --test-id one'.split(' '), ...flags];
  const strace = ['-f', '--seccomp-bpf', '-o', 'trace', ...straceFlags];
  const ending = await execa(
    'strace',
    [...strace, process.execPath, packagePath('bin/drivescore.js'), ...run],
    {
      cwd,
      reject: false,
    },
  );
  const [result] = ending.exitCode === 0 ? storedTests(join(cwd, 'results', 'one')) : [];
  return { ...ending, result, trace: readFileSync(join(cwd, 'trace'), 'utf8') };
}

const REGISTERED = ['registered-ring', 'registered-buffers', 'registered-files'];
const refusing = (calls, how) => [`--trace=${calls}`, `--inject=${calls}:error=${how}`];

describe.skipIf(!hasTools('strace'))('the native engine', () => {
  test.each([
    ['io_uring_setup', 'EPERM', 'aio'],
    ['io_uring_setup,io_setup', 'ENOSYS', 'sync'],
  ])('with %s giving %s, runs on %s and says so', async (calls, error, backend) => {
    const { result, stderr } = await traced(refusing(calls, error));
    expect(result?.generator.backend, stderr).toBe(backend);
    expect(result.warnings).toContainEqual({
      kind: 'backend-fallback',
      detail: expect.stringContaining(error),
    });
    expect(result.streams[0].write.ios).toBeGreaterThan(0);
  });

  test.each([
    ['io_uring_register', 'ENOMEM', ['defer-taskrun', 'no-sq-array']],
    ['io_uring_setup', 'EINVAL:when=1', ['defer-taskrun', ...REGISTERED]],
    ['io_uring_setup', 'EINVAL:when=1..2', ['coop-taskrun', ...REGISTERED]],
  ])('with %s giving %s, steps down to %j', async (call, error, features) => {
    const { result, stderr } = await traced(refusing(call, error));
    expect(result?.generator, stderr).toMatchObject({ backend: 'io_uring', features });
  });

  test('does not fall back from a backend that was asked for', async () => {
    const { exitCode, stderr } = await traced(refusing('io_uring_setup', 'EPERM'), [
      '--io-backend',
      'io_uring',
    ]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('The io_uring backend is not available')]);
  });

  test('with --cpus, pins each thread before its first I/O', async () => {
    const { trace } = await traced(['--trace=sched_setaffinity,io_uring_enter'], ['--cpus', '0']);
    const lines = trace.split('\n');
    const threadOf = (line) => parseInt(line);
    const threads = new Set(lines.filter((line) => line.includes('io_uring_enter(')).map(threadOf));
    expect([...threads].map((id) => lines.find((line) => threadOf(line) === id))).toEqual([
      expect.stringMatching(/sched_setaffinity\(0, 1024, \[0( \.\.\.)?\]/),
    ]);
  });
});
