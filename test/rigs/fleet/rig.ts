import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa, execaSync } from 'execa';
import { expect, onTestFinished, vi } from 'vitest';
import { shellWord } from '../../../src/cli/terminal/messages.js';
import { packagePath } from '../../../src/system/package.js';
import { descendantsOf, signalAll } from '../../../src/system/process-tree.js';

export const patiently = (check) => vi.waitFor(check, { timeout: 300_000, interval: 100 });

/** Each is 24 MiB of sevens. */
export function loopDevices(directory, count) {
  return Array.from({ length: count }, (_, index) => {
    const image = join(directory, `${index}.img`);
    writeFileSync(image, Buffer.alloc(24 * 2 ** 20, 7));
    const path = execaSync('losetup', ['--find', '--show', image]).stdout;
    onTestFinished(() => void execaSync('losetup', ['--detach', path]));
    return { path, image, name: basename(path) };
  });
}

/** Runs the command line on a terminal of its own. */
export function onTerminal(args, cwd, env = {}) {
  const command = [process.execPath, packagePath('bin/drivescore.js'), ...args].map(shellWord).join(' ');
  const options = { cwd, reject: false, env: { ...env, TERM: 'xterm', SHELL: '/bin/sh' } };
  const child = execa('script', ['-qec', `stty cols 200 rows 40; ${command}`, '/dev/null'], options);
  const terminal = {
    child,
    screen: '',
    async untilShown(pattern) {
      await patiently(() => child.exitCode === null && expect(terminal.screen).toMatch(pattern));
      expect(terminal.screen).toMatch(pattern);
    },
  };
  child.stdout.on('data', (chunk) => (terminal.screen += chunk));
  // A rack outlives its terminal, so a test that fails half way has to stop it.
  onTestFinished(async () => {
    if (child.exitCode === null) signalAll(descendantsOf(child.pid), 'SIGTERM');
    await child;
  });
  return terminal;
}
