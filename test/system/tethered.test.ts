import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../src/system/package.js';
import { spawnTethered } from '../../src/system/tethered.js';
import { isLinux } from '../support/needs.js';
import { scratchDirectory } from '../support/scratch.js';

/** Starts a grandchild in a session of its own, as fio does. Both ignore SIGTERM, and end by themselves in 30 s. */
const STUBBORN = `
  process.on('SIGTERM', () => {});
  if (process.argv[2] !== 'child') {
    require('child_process').spawn(process.execPath, [__filename, 'child'], { detached: true, stdio: 'inherit' }).unref();
  }
  console.log(String(process.pid));
  if (process.argv[2] !== 'leave') setTimeout(() => {}, 30000);`;

function isAlive(pid) {
  try {
    return isLinux ? !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1')) : process.kill(pid, 0);
  } catch {
    return false;
  }
}

function stubbornTree(...args) {
  const directory = scratchDirectory();
  const [script, outputFile] = [join(directory, 'tree.cjs'), join(directory, 'out.txt')];
  writeFileSync(script, STUBBORN);
  const started = () =>
    vi.waitFor(() => {
      const pids = readFileSync(outputFile, 'utf8').trim().split('\n').map(Number);
      expect(pids).toHaveLength(2);
      return pids;
    }, 20_000);
  return { command: [process.execPath, script, ...args], outputFile, started };
}

test('a shell line gives its output and exit status', async () => {
  const outputFile = join(scratchDirectory(), 'out.txt');
  const program = spawnTethered('echo hello&& exit 3', { outputFile });
  expect(await program.exited).toEqual({ exitCode: 3 });
  await program.stop();
  expect(readFileSync(outputFile, 'utf8').trim()).toBe('hello');
});

test('a program that does not exist is named as never started', async () => {
  const directory = scratchDirectory();
  const program = spawnTethered([join(directory, 'absent')], { outputFile: join(directory, 'out.txt') });
  expect(await program.exited).toEqual({ startError: 'ENOENT' });
  await program.stop();
});

test('stop ends a tree that ignores SIGTERM', async () => {
  const { command, outputFile, started } = stubbornTree();
  const program = spawnTethered(command, { outputFile });
  const pids = await started();
  await program.stop();
  await vi.waitFor(() => expect(pids.filter(isAlive)).toEqual([]), 5000);
  expect(await program.exited).toEqual({ signal: 'SIGKILL' });
});

test.skipIf(!isLinux)('stop ends what a finished program left behind', async () => {
  const { command, outputFile, started } = stubbornTree('leave');
  const program = spawnTethered(command, { outputFile });
  const pids = await started();
  expect(await program.exited).toEqual({ exitCode: 0 });
  expect(pids.filter(isAlive)).toHaveLength(1);
  await program.stop();
  await vi.waitFor(() => expect(pids.filter(isAlive)).toEqual([]), 5000);
});

test('the tree ends when its owner is killed with SIGKILL', async () => {
  const { command, outputFile, started } = stubbornTree();
  const source = `
    import { spawnTethered } from '${pathToFileURL(packagePath('dist/src/system/tethered.js'))}';
    spawnTethered(${JSON.stringify(command)}, ${JSON.stringify({ outputFile })});`;
  const owner = spawn(process.execPath, ['--input-type=module', '-e', source], { stdio: 'ignore' });
  onTestFinished(() => void owner.kill('SIGKILL'));
  const pids = await started();
  expect(pids.filter(isAlive)).toHaveLength(2);
  owner.kill('SIGKILL');
  await vi.waitFor(() => expect(pids.filter(isAlive)).toEqual([]), 5000);
});
